// Runs a method in a transaction that a caller has begun: as a part of it, or in a savepoint.
import type { ProceedingJoinPoint } from "aspect-weaver";
import { currentContext, linksOf, proceedIn } from "../shared/context.js";
import { nameOf } from "../shared/markers.js";
import { ignore } from "../shared/promises.js";
import { withBinding } from "./databases.js";
import { TransactionError } from "./errors.js";
import { Scope } from "./scope.js";

/** As in Spring, a failure dooms the whole transaction, even if a caller catches it. */
export function join<T>(scope: Scope, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  const context = currentContext();
  scope.use(context);
  // Another database's transaction may lie in between, and `currentTransaction` and `afterCommit` take the innermost.
  const result = proceedIn(withBinding(context, scope.database, scope), jp);
  scope.waitFor(result, (error) => scope.fail(error));
  return result;
}

/** Savepoints take turns, since a connection has one stack of them: to roll one back would undo the other's writes. */
export function nest<T>(parent: Scope, jp: ProceedingJoinPoint<Promise<T>>): Promise<T> {
  const { driver } = parent.database;
  if (typeof driver === "function" || !driver.savepoint)
    throw new TransactionError(`${nameOf(jp)} needs a savepoint. Register the database with an adapter that has them.`);
  const savepoint = driver.savepoint.bind(driver, parent.client);
  const scope = new Scope(jp.signature, parent.database, parent.mode, currentContext(), parent);
  const result = Promise.resolve(parent.savepointsEnded).then(() => runInSavepoint(scope, parent, savepoint, jp));
  scope.ended = parent.savepointsEnded = result.then(ignore, ignore);
  parent.waitFor(result, ignore);
  return result;
}

async function runInSavepoint<T>(
  scope: Scope,
  parent: Scope,
  savepoint: (work: (client: unknown) => Promise<unknown>) => Promise<unknown>,
  jp: ProceedingJoinPoint<Promise<T>>,
): Promise<T> {
  const { origin, database } = scope;
  parent.assertWanted(origin);
  for (const limit of linksOf(origin.timeLimit, parent.origin.timeLimit)) limit.enlist(scope);
  const usesBefore = usesOf(parent);
  const method = (): Promise<T> => proceedIn(withBinding(origin, database, scope), jp);
  let result!: T;
  parent.openSavepoint = scope;
  try {
    await savepoint((client) => {
      scope.client = client;
      return scope.work(jp, method, (value) => (result = value));
    });
  } catch (error) {
    scope.end("rolledBack");
    if (usesOf(parent) !== usesBefore) parent.root.fail(undoneAlongWith(jp, error));
    throw error;
  } finally {
    parent.openSavepoint = undefined;
  }
  scope.end("committed");
  // The transaction around it holds the answer from here on.
  scope.answer?.release();
  parent.use(origin);
  parent.afterCommitCallbacks.push(...scope.afterCommitCallbacks);
  return result;
}

function usesOf(scope: Scope | undefined): number {
  return scope ? scope.uses + usesOf(scope.parent) : 0;
}

function undoneAlongWith(jp: ProceedingJoinPoint, cause: unknown): Error {
  return new TransactionError(
    `The savepoint of ${nameOf(jp)} was rolled back, and with it what other code had done in the transaction meanwhile. ` +
      "Await a nested method before the transaction is used again.",
    { cause },
  );
}
