import { expect } from "chai";
import { linesOf } from "../support/built-in.mjs";

const IMPORT = 'import { Logged, useLogger } from "aspect-weaver/aspects/log";';
const withoutTimes = (lines) => lines.map((line) => line.replace(/"durationMs":[\d.]+/, "TIME"));

/** Has each line that has a value printed as its level and those values. */
const VALUES = `${IMPORT}
const at = (level: string) => ({ args, result, err }: Record<string, any>) =>
  (args ?? result ?? err) !== undefined && say(level, args ?? result ?? err.message ?? err);
useLogger({ info: at("info"), warn: at("warn"), error: at("error") });`;

describe("@Logged", () => {
  it("logs to pino no value but those that it is asked for, by name", async () => {
    const source = `${IMPORT}
import pino from "pino";
class Login {
  @Logged() plain(name: string) { return name; }
  @Logged({ args: true, result: true, redact: ["OLD"] }) async all(user: object, { page }: { page: number }, ...rest: number[]) { return { ok: true }; }
  @Logged({ args: ["id"] }) some(id: number, note: string) {}
  @Logged({ level: "debug", args: true }) quiet() {}
}
async function main() {
  useLogger(pino({ base: null, timestamp: false }, { write: (line) => say(line.trim()) }));
  const login = new Login();
  login.plain("ada");
  await login.all({ name: "ada", history: [{ old: 1 }] }, { page: 2 }, 3, 4);
  login.some(7, "private");
  login.quiet();
}`;
    expect(withoutTimes(await linesOf(source, { packages: ["pino"] }))).to.deep.equal([
      '{"level":30,"method":"Login.plain","msg":"Login.plain called"}',
      '{"level":30,"method":"Login.plain",TIME,"msg":"Login.plain returned"}',
      '{"level":30,"method":"Login.all","args":{"user":{"name":"ada","history":[{"old":"[redacted]"}]},"arguments[1]":{"page":2},"rest":[3,4]},"msg":"Login.all called"}',
      '{"level":30,"method":"Login.all","result":{"ok":true},TIME,"msg":"Login.all returned"}',
      '{"level":30,"method":"Login.some","args":{"id":7},"msg":"Login.some called"}',
      '{"level":30,"method":"Login.some",TIME,"msg":"Login.some returned"}',
    ]);
  });

  it("gives pino and winston an error with its type, stack and cause, and the caller's own as a warning", async () => {
    const source = `${IMPORT}
import pino from "pino";
import winston from "winston";
import { Writable } from "node:stream";
class Rates { @Logged() load(fields: object) { throw Object.assign(new TypeError("fetch failed", { cause: new Error("refused") }), fields); } }
function print(line: string) {
  const { level, msg, message, err } = JSON.parse(line);
  say(level, msg ?? message, ...(err ? [err.type, err.stack.includes("main.js"), JSON.stringify(err).includes("refused")] : []));
}
async function main() {
  useLogger(pino({ level: "warn" }, { write: print }));
  for (const fields of [{}, { status: 404 }]) await failure(() => new Rates().load(fields));
  const stream = new Writable({ write: (line, _, done) => (print(String(line)), done()) });
  useLogger(winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }).child({ app: "shop" }));
  await failure(() => new Rates().load({}));
}`;
    expect(await linesOf(source, { packages: ["pino", "winston"] })).to.deep.equal([
      "50 Rates.load threw TypeError true true",
      "40 Rates.load threw TypeError true true",
      "info Rates.load called",
      "error Rates.load threw TypeError true true",
    ]);
  });

  it("hides secrets by their names and by their form", async () => {
    const lines = await linesOf(`${VALUES}
@Logged({ args: true, result: true }) class Accounts {
  login(author: string, newPassword: string) { return { access_token: "hush", shipping: 1 }; }
  send(request: object) {}
  connect(...texts: string[]) {}
  setHeader(name: string, value: string) {}
  getToken() { return "hush"; }
}
async function main() {
  const accounts = new Accounts();
  accounts.login("ada", "hush");
  accounts.send({ headers: { Authorization: "hush", "Set-Cookie": ["hush"], "X-API-Key": "hush" }, raw: ["Cookie", "hush", "Host", "shop"] });
  accounts.connect("postgres://app:hu@sh@localhost/shop", "/cb?state=1&access_token=hush&x=2", '{"password": "hu sh","a":1}', "sent Bearer hush1", "Basic plan");
  accounts.connect("card[cvc]=1&card%5Bcvc%5D=2&a=3", "Host: shop\\nCookie: sid=hush; b=hush\\nX-API-Key: hush", "amqp://app:hu/sh@queue", "http://shop:80/@ada");
  accounts.setHeader("authorization", "hush");
  accounts.getToken();
}`);
    expect(lines.map((line) => line.replaceAll("[redacted]", "*"))).to.deep.equal([
      'info {"author":"ada","newPassword":"*"}',
      'info {"access_token":"*","shipping":1}',
      'info {"request":{"headers":{"Authorization":"*","Set-Cookie":"*","X-API-Key":"*"},"raw":["Cookie","*","Host","shop"]}}',
      'info {"texts":["postgres://*@localhost/shop","/cb?state=1&access_token=*&x=2","{\\"password\\": *,\\"a\\":1}","sent Bearer *","Basic plan"]}',
      String.raw`info {"texts":["card[cvc]=*&card%5Bcvc%5D=*&a=3","Host: shop\nCookie: *\nX-API-Key: *","amqp://*@queue","http://shop:80/@ada"]}`,
      'info {"name":"authorization","value":"*"}',
      "info {}",
      "info *",
    ]);
  });

  for (const typescript of ["6", "7"]) {
    it(`hides a secret that only an alias of a tuple names, on TypeScript ${typescript}`, async () => {
      const source = `${VALUES}
type Login = [user: string, password: string];
type Keyed<Key> = readonly [done: (a: Map<Key, "x, y">, b: 1) => void, token: Key];
@Logged({ args: true }) class Accounts {
  aliased(...args: Login) {}
  generic(...args: Keyed<string>) {}
  either(...args: [id: number] | Login) {}
  bounded<All extends Login>(...args: All) {}
}
async function main() {
  const accounts = new Accounts();
  accounts.aliased("ada", "hush");
  accounts.generic(() => {}, "hush");
  accounts.either("ada", "hush");
  accounts.bounded("ada", "hush");
}`;
      const lines = (await linesOf(source, { typescript })).filter((line) => line.includes("args"));
      expect(lines.map((line) => JSON.parse(line.slice("info ".length)).args[1])).to.deep.equal(
        Array(4).fill("[redacted]"),
      );
    });
  }

  it("hides a secret that only an acronym, a type, an overload or a pattern names", async () => {
    const lines = await linesOf(`${VALUES}
function login(user: string, password: string) {}
@Logged({ args: true, result: true }) class Accounts {
  unlock(userPINCode: string, JWTValue: string, PINs: number) {}
  relay(...args: Parameters<typeof login>) {}
  enter(user: string, password: string): void;
  enter(first: string, second: string) {}
  check({ p: password, n: name }: Record<string, string>) {}
  getTokens() { return ["hush"]; }
}
async function main() {
  const accounts = new Accounts();
  accounts.unlock("hush", "hush", 2);
  accounts.relay("ada", "hush");
  accounts.enter("ada", "hush");
  accounts.check({ p: "hush", n: "ada" });
  accounts.getTokens();
}`);
    expect(lines.map((line) => line.replaceAll("[redacted]", "*"))).to.deep.equal([
      'info {"userPINCode":"*","JWTValue":"*","PINs":2}',
      'info {"args":["ada","*"]}',
      'info {"first":"ada","second":"*"}',
      'info {"arguments[0]":{"p":"*","n":"ada"}}',
      "info {}",
      "info *",
    ]);
  });

  it("keeps a secret out of an error that quotes it encoded, trimmed or from a collection", async () => {
    const lines = await linesOf(`${VALUES}
const refuse = (text: unknown) => { throw new Error("refused " + text); };
@Logged() class Accounts {
  encoded(password: string) { refuse(encodeURIComponent(password)); }
  trimmed(password: string) { refuse(password.trim()); }
  form(fields: URLSearchParams | Headers | Map<string, string>) { refuse(fields.get("password")); }
}
async function main() {
  const accounts = new Accounts();
  await failure(() => accounts.encoded("hush!@one"));
  await failure(() => accounts.trimmed(" hush-two "));
  await failure(() => accounts.form(new URLSearchParams("password=hush-three")));
  await failure(() => accounts.form(new Headers({ password: "hush-four" })));
  await failure(() => accounts.form(new Map([["password", "hush-five"]])));
}`);
    expect(lines.filter((line) => line.includes("refused [redacted]"))).to.have.length(5);
    expect(lines.join()).not.to.include("hush");
  });

  it("keeps a hidden argument out of errors, also in a caller's line, and out of an override that renames it", async () => {
    const lines = await linesOf(`${VALUES}
class Cards {
  @Logged({ redact: ["number"], args: true }) charge(number: string): void { throw new Error("card " + number + " was declined"); }
  @Logged() checkOut() { try { this.charge("4242"); } catch (cause) { throw new Error("failed: " + cause); } }
  @Logged() unlock(user: { name: string; pin: number }) { throw "ada has no pin " + user.pin + " in 2027"; }
  @Logged() scrubbed(dto: { cvc?: string }) { const { cvc } = dto; delete dto.cvc; throw new Error("bad " + cvc); }
  @Logged() header(name: string, value: string, secret: Buffer) { throw new Error(value + " " + secret.toString("hex")); }
}
class Vouchers extends Cards { override charge(code: string): void {} }
async function main() {
  await failure(() => new Cards().checkOut());
  await failure(() => new Cards().unlock({ name: "ada", pin: 27 }));
  await failure(() => new Cards().scrubbed({ cvc: "123" }));
  await failure(() => new Cards().header("X-API-Key", "hush", Buffer.from("hush")));
  new Vouchers().charge("hush");
}`);
    expect(lines).to.deep.equal([
      'info {"number":"[redacted]"}',
      "error card [redacted] was declined",
      "error failed: Error: card [redacted] was declined",
      "error ada has no pin [redacted] in 2027",
      "error bad [redacted]",
      "error [redacted] [redacted]",
      'info {"code":"[redacted]"}',
    ]);
  });

  it("leaves the call's outcome alone if the logger throws or rejects", async () => {
    const lines = await linesOf(`${IMPORT}
class Orders { @Logged() async place(isBad: boolean) { if (isBad) throw new Error("own"); return "placed"; } }
async function main() {
  const [thrown, rejected] = [() => { throw new Error("disk full"); }, () => Promise.reject(new Error("offline"))];
  for (const log of [thrown, rejected]) {
    useLogger({ info: log, error: log });
    say(await new Orders().place(false), await failure(() => new Orders().place(true)));
  }
  await sleep(1);
}`);
    expect(lines).to.deep.equal(["placed Error: own", "placed Error: own"]);
  });

  it("prints to the console by default, and runs none of the value's code", async () => {
    const lines = await linesOf(`${IMPORT}
@Logged({ args: true }) class Odd {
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
      'Odd.take called {"method":"Odd.take","args":{"values":["[Odd]",{"a":"[getter]"},"[Proxy]","1n",[[[[["[Array]"]]]]],"%s","[PassThrough]"]}}',
      'Odd.take returned {"method":"Odd.take",TIME}',
    ]);
  });
});
