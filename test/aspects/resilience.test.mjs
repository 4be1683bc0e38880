import { expect } from "chai";
import { linesOf } from "../support/built-in.mjs";

const IMPORT = 'import { CircuitBreaker, Retry, Timeout } from "aspect-weaver/aspects/resilience";';

describe("@Retry", () => {
  it("counts the first attempt, follows when, and lets the last error up as it is", async () => {
    const lines = await linesOf(`${IMPORT}
const errors: unknown[] = [];
const fail = (error: unknown): never => { errors.push(error); throw error; };
class Api {
  @Retry({ attempts: 3, delayMs: 1 }) async always() { fail(new Error("again")); }
  @Retry({ delayMs: 1 }) async twice() { return errors.length < 2 ? fail("text") : "done"; }
  @Retry({ attempts: 1 }) once(): Promise<void> { return fail(new Error("at once")); }
  @Retry({ attempts: 9, delayMs: 0, when: (error: Error) => error.message === "soft" })
  async picky() { fail(new Error(errors.length < 2 ? "soft" : "hard")); }
}
async function main() {
  const api = new Api();
  say(await api.always().catch((error) => error === errors[2]), errors.splice(0).length);
  say(await api.twice(), errors.splice(0).length);
  say(await api.once().catch(String), errors.splice(0).length);
  say(await api.picky().catch(String), errors.splice(0).length);
}`);
    expect(lines).to.deep.equal(["true 3", "done 2", "Error: at once 1", "Error: hard 3"]);
  });

  it("ends when a signal among the arguments is aborted, even while it waits", async () => {
    const lines = await linesOf(`${IMPORT}
let runs = 0;
class Api { @Retry({ attempts: 5, delayMs: 20_000_000 }) async get(signal: AbortSignal) { throw new Error("run " + ++runs); } }
async function main() {
  say(await failure(() => new Api().get(AbortSignal.timeout(20))), runs);
  say(await failure(() => new Api().get(AbortSignal.abort())), runs);
}`);
    expect(lines).to.deep.equal(["Error: run 1 1", "Error: run 2 2"]);
  });
});

describe("@CircuitBreaker", () => {
  it("opens after failures in a row, and lets a call try after the cool-down", async () => {
    const lines = await linesOf(`${IMPORT}
class Api { @CircuitBreaker({ failures: 2, coolDownMs: 300 }) async get(isUp: boolean) { if (!isUp) throw new Error("down"); return "up"; } }
async function main() {
  const get = (isUp: boolean) => new Api().get(isUp).catch((error) => error.isBrokenCircuitError ? "open" : error.message);
  for (const isUp of [false, true, false, false, true]) say(await get(isUp));
  await sleep(350);
  say(await get(true), await get(true));
}`);
    expect(lines).to.deep.equal(["down", "up", "down", "down", "open", "up up"]);
  });
});

describe("@Timeout", () => {
  it("rejects, aborts the signal that the method sees, and limits each attempt of a retry", async () => {
    const lines = await linesOf(`${IMPORT}
let runs = 0;
class Api {
  @Timeout({ ms: 10 }) hang(signal: AbortSignal) { signal.addEventListener("abort", () => say("aborted")); return new Promise<void>(() => {}); }
  @Timeout({ ms: 20_000_000 }) async quick(signal: AbortSignal) { return signal; }
  @Timeout({ ms: 50 }) @Retry({ delayMs: 1 }) async slowOnce() { if (++runs === 1) await new Promise(() => {}); return runs; }
}
async function main() {
  const [api, own] = [new Api(), new AbortController()];
  say(await api.hang(own.signal).catch((error) => error.isTaskCancelledError), own.signal.aborted);
  const seen = await api.quick(own.signal);
  say(seen.aborted, (own.abort(), seen.aborted));
  say(await api.slowOnce());
}`);
    expect(lines).to.deep.equal(["aborted", "true false", "false true", "2"]);
  });
});
