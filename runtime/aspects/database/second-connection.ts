// Code that needs a connection while its caller's transaction holds one. Once as many such calls overlap as the pool has
// connections, each would wait for ever.
import { getOrCreate } from "../shared/maps.js";
import { ignore, started, within } from "../shared/promises.js";
import type { DatabaseAdapter } from "./adapter.js";
import { TransactionError } from "./errors.js";
import type { Scope } from "./scope.js";

export const LONGEST_WAIT_FOR_CONNECTION_MS = 10_000;

export function poolIsUsedUp(waiter: string): Error {
  return new TransactionError(
    `${waiter} got no connection of its own in ${LONGEST_WAIT_FOR_CONNECTION_MS / 1000} seconds. ` +
      "The pool is probably used up by transactions that each wait for a second connection. Make the pool larger.",
  );
}

const clients = new WeakMap<Scope, unknown>();

/**
 * The client for queries outside the running transaction `holder`. Most libraries cannot tell a query that waits for a
 * connection from a slow one, so the first query is held back until an empty transaction has got one.
 *
 * Once for each holder is enough. If the pool is full of holders, the last of them cannot have got through.
 */
export function clientBeside(holder: Scope, adapter: DatabaseAdapter<unknown>): unknown {
  if (!adapter.waitingClient) return adapter.client;
  return getOrCreate(clients, holder, () => {
    let trial: Promise<void> | undefined;
    return adapter.waitingClient!(() => {
      trial ??= tryConnection(adapter);
      return within(LONGEST_WAIT_FOR_CONNECTION_MS, trial, () => {
        throw poolIsUsedUp("A query outside its caller's transaction");
      });
    });
  });
}

/** If the database cannot be reached, the query fails with an error of its own. */
function tryConnection(adapter: DatabaseAdapter<unknown>): Promise<void> {
  const settings = { isolation: undefined, readOnly: false, beforeStatement: ignore };
  return started(() => adapter.transaction(() => Promise.resolve(), settings)).then(ignore, ignore);
}
