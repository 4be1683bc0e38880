// Code that runs apart from the transaction in which it was written.
import type { JoinPoint } from "aspect-weaver";
import { LOGGER, report } from "../printing/logger.js";
import { currentContext, linksOf, runIn, type CallContext } from "../shared/context.js";

/** The context without its transactions, and without a time limit or an attempt that has failed. */
export function withoutTransactions(context: CallContext): CallContext {
  const hasTimedOut = linksOf(context.timeLimit).some(({ error }) => error);
  const isRepeated = linksOf(context.attempt).some(({ isRepeated }) => isRepeated);
  return {
    ...context,
    transactions: undefined,
    ...(hasTimedOut && { timeLimit: undefined, signal: undefined }),
    ...(isRepeated && { attempt: undefined }),
  };
}

/** It never fails: the caller must not take committed work for failed, and do it again. */
export async function runAfterCommit(callback: () => unknown, jp?: JoinPoint): Promise<void> {
  try {
    await runIn(withoutTransactions(currentContext()), callback);
  } catch (error) {
    const message = "A function that was given to afterCommit has failed";
    if (jp && LOGGER.value) report(jp, `${message}.`, error);
    else console.error(`${message}:`, error);
  }
}
