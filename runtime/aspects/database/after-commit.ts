// Code that runs apart from the transaction in which it was written.
import type { JoinPoint } from "aspect-weaver";
import { printableError } from "../printing/errors.js";
import { LOGGER, report } from "../printing/logger.js";
import { Secrets, secretsOf } from "../printing/secrets.js";
import { currentContext, runIn, type CallContext } from "../shared/context.js";
import { bindingsOf, withBinding } from "./databases.js";

/** The context in which no database has a transaction, and no caller's time limit or retry has a say. */
export function withoutTransactions(context: CallContext): CallContext {
  let outside: CallContext = { ...context, signal: undefined, timeLimit: undefined, attempt: undefined };
  for (const database of new Set(bindingsOf(context).map((binding) => binding.database)))
    outside = withBinding(outside, database, undefined);
  return outside;
}

/** It never fails: the caller must not take committed work for failed, and do it again. */
export async function runAfterCommit(callback: () => unknown, jp?: JoinPoint): Promise<void> {
  try {
    await runIn(withoutTransactions(currentContext()), callback);
  } catch (error) {
    const message = "A function that was given to afterCommit has failed";
    if (jp && LOGGER.value) report(jp, `${message}.`, error);
    else console.error(`${message}:`, printableError(error, jp ? secretsOf(jp) : new Secrets()));
  }
}
