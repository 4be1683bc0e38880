// Sends queries outside a running transaction: first while the pool has room, and then while transactions hold all of it.
import { close, db, insertion, stepsOf } from "./database/store.js";
import { Run } from "./run.js";
import { barrier, outcomeOf, Refusal } from "./support.js";

/** The default of each library. */
const POOL_SIZE = 10;

const insert = (id: number, step: string) => insertion(db(), id, step)();
const stored = (id: number) => Run.plain(() => stepsOf(db(), id));

async function withRoom() {
  const outcome = await outcomeOf(() =>
    Run.plain(async () => {
      await insert(1, "inside");
      await Run.outside(() => insert(1, "outside"));
      throw new Refusal();
    }),
  );
  return { outcome, stored: await stored(1) };
}

async function full() {
  const allBegun = barrier(POOL_SIZE);
  const allTold = barrier(POOL_SIZE);
  const request = async (step: string) => {
    await allBegun();
    await Run.outside(() => insert(2, step)).finally(allTold);
  };
  const requests = Array.from({ length: POOL_SIZE }, (_, index) =>
    outcomeOf(() => Run.plain(() => request(`${index}`))),
  );
  return { outcomes: [...new Set(await Promise.all(requests))], stored: await stored(2) };
}

console.log(JSON.stringify({ withRoom: await withRoom(), full: await full() }));
await close();
