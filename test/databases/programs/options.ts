// Tries isolation, readOnly and savepoints, and prints what came of each.
import { close, db, insertion, rowsOf, stepsOf } from "./database/store.js";
import { Run, type Work } from "./run.js";
import { barrier, latch, outcomeOf, Refusal } from "./support.js";

const insert = (id: number, step: string) => insertion(db(), id, step)();
const stored = (id: number) => Run.plain(async () => (await stepsOf(db(), id)).sort());

async function mode(): Promise<string> {
  const sql =
    "SELECT current_setting('transaction_isolation') || ', ' || current_setting('transaction_read_only') AS mode";
  const [row] = await rowsOf(db(), sql);
  return (row as { mode: string }).mode;
}

/** Each of two transactions writes what the other has read to be absent. */
async function writeSkew() {
  const bothRead = barrier(2);
  const bothWrote = barrier(2);
  const claim = async (step: string) => {
    await stepsOf(db(), 2);
    await bothRead();
    await insert(2, step).finally(bothWrote);
  };
  const outcomes = await Promise.all(["a", "b"].map((step) => outcomeOf(() => Run.serializable(() => claim(step)))));
  return { outcomes: outcomes.sort(), rows: (await stored(2)).length };
}

async function savepoints() {
  const nested = (work: Work<unknown>) => outcomeOf(() => Run.nested(work));
  const outcomes: Record<string, string> = {};
  await Run.plain(async () => {
    await insert(3, "before");
    outcomes.outer = await nested(async () => {
      await insert(3, "outer");
      outcomes.inner = await nested(async () => {
        await insert(3, "inner");
        throw new Refusal();
      });
    });
    outcomes.aroundReleased = await nested(async () => {
      await Run.nested(() => insert(3, "released"));
      throw new Refusal();
    });
    outcomes.swallowing = await nested(async () => {
      await insert(3, "swallowing");
      await insert(3, "forbidden").catch(() => {});
    });
    await insert(3, "after");
  });
  return { outcomes, stored: await stored(3) };
}

/** A savepoint fails, and a branch of it writes while the transaction goes on. */
async function lateInSavepoint() {
  const rolledBack = latch();
  let late!: Promise<string>;
  await Run.plain(async () => {
    await outcomeOf(() =>
      Run.nested(async () => {
        const write = insertion(db(), 4, "late");
        late = rolledBack.opened.then(() => outcomeOf(write));
        throw new Refusal();
      }),
    );
    rolledBack.open();
    await late;
    await insert(4, "after");
  });
  return { late: await late, stored: await stored(4) };
}

async function timeoutInSavepoint() {
  const outcome = await Run.plain(async () => {
    const never = latch();
    const nested = await outcomeOf(() => Run.nestedWithLimit(() => insert(5, "slow").then(() => never.opened)));
    await insert(5, "after");
    return nested;
  });
  return { outcome, stored: await stored(5) };
}

/** The rollback must not overtake writes that are still inside the library. */
async function unawaitedWrites() {
  const writes: Promise<string>[] = [];
  const outcome = await outcomeOf(() =>
    Run.plain(async () => {
      for (const step of ["a", "b", "c"]) writes.push(outcomeOf(() => insert(6, step)));
      throw new Refusal();
    }),
  );
  await Promise.all(writes);
  return { outcome, stored: await stored(6) };
}

async function keptAfterCommit() {
  const write = await Run.plain(async () => insertion(db(), 7, "late"));
  return { outcome: await outcomeOf(write), stored: await stored(7) };
}

console.log(
  JSON.stringify({
    modes: [await Run.serializable(mode), await Run.readOnly(mode), await Run.plain(mode)],
    writeInReadOnly: { outcome: await outcomeOf(() => Run.readOnly(() => insert(1, "a"))), stored: await stored(1) },
    writeSkew: await writeSkew(),
    savepoints: await savepoints(),
    lateInSavepoint: await lateInSavepoint(),
    timeoutInSavepoint: await timeoutInSavepoint(),
    unawaitedWrites: await unawaitedWrites(),
    keptAfterCommit: await keptAfterCommit(),
  }),
);
await close();
