import { expect } from "chai";
import { linesOf } from "../support/built-in.mjs";

const IMPORT = 'import { Logged, useLogger } from "aspect-weaver/aspects/log";';
const withoutTimes = (lines) => lines.map((line) => line.replace(/"durationMs":[\d.]+/, "TIME"));

describe("@Logged", () => {
  it("logs entry, exit and error to pino, and leaves out what is redacted", async () => {
    const source = `${IMPORT}
import pino from "pino";
class Login {
  @Logged({ redact: ["password", "TOKEN"] }) async check(user: object, password: string) { return { token: "t", ok: true }; }
  @Logged({ level: "debug" }) quiet(isBad: boolean) { if (isBad) throw new RangeError("bad"); }
}
async function main() {
  useLogger(pino({ base: null, timestamp: false }, { write: (line) => say(line.trim()) }));
  await new Login().check({ name: "ada", old: [{ password: "p" }] }, "secret");
  new Login().quiet(false);
  await failure(() => new Login().quiet(true));
}`;
    expect(withoutTimes(await linesOf(source, { packages: ["pino"] }))).to.deep.equal([
      '{"level":30,"method":"Login.check","args":[{"name":"ada","old":[{"password":"[redacted]"}]},"[redacted]"],"msg":"Login.check called"}',
      '{"level":30,"method":"Login.check","result":{"token":"[redacted]","ok":true},TIME,"msg":"Login.check returned"}',
      '{"level":50,"method":"Login.quiet","error":{"type":"RangeError","message":"bad"},TIME,"msg":"Login.quiet threw"}',
    ]);
  });

  it("prints to the console by default, and runs none of the value's code", async () => {
    const lines = await linesOf(`${IMPORT}
@Logged() class Odd {
  get total(): number { throw new Error("a getter ran"); }
  toJSON() { return "toJSON ran"; }
  take(...values: unknown[]) {}
}
async function main() {
  const loop: unknown[] = []; loop.push(loop);
  const { proxy, revoke } = Proxy.revocable({}, {}); revoke();
  new Odd().take(new Odd(), { get a() { throw new Error("a getter ran"); } }, proxy, 1n, loop, "%s", new (await import("node:stream")).PassThrough());
}`);
    expect(withoutTimes(lines)).to.deep.equal([
      'Odd.take called {"method":"Odd.take","args":["[Odd]",{"a":"[getter]"},"[Proxy]","1n",[[[[["[Array]"]]]]],"%s","[PassThrough]"]}',
      'Odd.take returned {"method":"Odd.take",TIME}',
    ]);
  });
});
