// What the programs share. Each library's folder has a store.ts, which gives them the same few queries.
import { setTimeout as sleep } from "node:timers/promises";
import { CommitUnknownError, TransactionError } from "aspect-weaver/aspects/transaction";
import { TaskCancelledError } from "cockatiel";

/** An error of the program's own, which must reach the caller as it is. */
export class Refusal extends Error {}

export async function outcomeOf(call: () => PromiseLike<unknown>): Promise<string> {
  try {
    await call();
    return "done";
  } catch (error) {
    if (process.env.SHOW_ERRORS) console.error(error);
    if (error instanceof Refusal) return "own error";
    if (error instanceof CommitUnknownError) return "CommitUnknownError";
    if (error instanceof TransactionError || isRefusedQueryOfMikroOrm(error as Error)) return "TransactionError";
    return error instanceof TaskCancelledError ? "timeout" : "library's error";
  }
}

/** MikroORM turns every error of a query into one of its own, which has only the message of the first. */
function isRefusedQueryOfMikroOrm({ name, message }: Error): boolean {
  return name === "DriverException" && /has been rolled back|after its transaction had ended/.test(message);
}

export function latch(): { opened: Promise<void>; open: () => void } {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { opened, open };
}

/** The function that it returns waits until it has been called `count` times. */
export function barrier(count: number): () => Promise<void> {
  const { opened, open } = latch();
  return () => {
    if (--count === 0) open();
    return opened;
  };
}

export async function until(isReached: () => Promise<boolean>): Promise<void> {
  while (!(await isReached())) await sleep(10);
}
