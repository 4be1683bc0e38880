// Times `service.add` in a process of its own: node driver.mjs FOLDER ADVICE_RUNS_PER_CALL
import path from "node:path";
import { pathToFileURL } from "node:url";

const [folder, runsPerCall] = process.argv.slice(2);
const load = (name) => import(pathToFileURL(path.resolve(folder, name)));
const { tally } = await load("../tally.js");
const { makeService } = await load("service.js");
const service = await makeService();

function loop(calls) {
  let sum = 0;
  for (let index = 0; index < calls; index++) sum = service.add(sum, 1);
  return sum;
}

async function asyncLoop(calls) {
  let sum = 0;
  for (let index = 0; index < calls; index++) sum = await service.add(sum, 1);
  return sum;
}

const first = service.add(0, 1);
const run = first instanceof Promise ? asyncLoop : loop;
await first;

/** Nanoseconds for each call. */
async function sample(calls) {
  tally.runs = 0;
  const start = process.hrtime.bigint();
  const sum = await run(calls);
  const elapsed = Number(process.hrtime.bigint() - start);
  if (sum !== calls) throw new Error(`${calls} additions gave ${sum}`);
  if (tally.runs !== calls * runsPerCall) throw new Error(`advice ran ${tally.runs} times in ${calls} calls`);
  return elapsed / calls;
}

// Whatever the advice shares between methods has seen them all, as it would in a real program.
const others = Object.getOwnPropertyNames(Object.getPrototypeOf(service)).filter((name) => name.startsWith("other"));
for (let round = 0; round < 2000; round++) for (const name of others) service[name](round, 1);

await run(0);
let calls = 100;
for (let round = 0; round < 200; round++) await sample(calls);
while ((await sample(calls)) * calls < 2e6) calls *= 2;
const samples = [];
for (let round = 0; round < 150; round++) samples.push(await sample(calls));
// Noise only ever adds time, so a low quantile is the steadiest figure.
console.log(samples.sort((a, b) => a - b)[15]);
