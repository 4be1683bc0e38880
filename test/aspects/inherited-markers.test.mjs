// An inherited marker applies exactly once to a call, whichever way the call takes to the base class.
import { expect } from "chai";
import { APPLIERS, outputOf, weaveFiles } from "../support/in-process.mjs";
import { WITHOUT_STORAGE } from "../support/projects/carried-flows.mjs";
import { Scratch } from "../support/scratch.mjs";

const PRELUDE = `import { AfterThrowing, annotation, Aspect, Before, DeclareAnnotation, marked } from "aspect-weaver";
  import { Cached } from "aspect-weaver/aspects/cache";
  import { Authorized, useAuthorizer, Validated } from "aspect-weaver/aspects/guard";
  import { Retry } from "aspect-weaver/aspects/resilience";
  import { Transactional } from "aspect-weaver/aspects/transaction";
  const cents = { "~standard": { version: 1, vendor: "test", validate: (value: unknown) =>
    typeof value === "number" && value >= 0 ? { value: value * 100 } : { issues: [{ message: "negative" }] } } } as const;
  type Class<T = object> = new (...args: any[]) => T;
  const wrap = <F extends (...args: any[]) => unknown>(run: F) => ((...args: unknown[]) => run(...args)) as F;
  const later = <A extends unknown[], R>(run: (...args: A) => Promise<R>) => async (...args: A) => { await null; return run(...args); };
  class Pay { @Validated(cents) charge(amount: number) { return amount; } }
  class Slow { @Validated(cents) async charge(amount: number) { return amount; } }`;

const settingsFor = (compilerOptions) => ({
  packages: ["@types/node", "cockatiel", "lru-cache"],
  compilerOptions: { types: ["node"], ...compilerOptions },
});
const program = (code) => ({ "src/console.d.ts": "", "src/main.ts": `${PRELUDE}\n${code}` });

/** Each case is an expression, and what it must give. */
async function expectResults(declarations, cases, compilerOptions) {
  const calls = cases.map(([code], index) => `console.log("${index}", String(await (${code})));`);
  const lines = await outputOf(program([declarations, ...calls].join("\n")), settingsFor(compilerOptions));
  const found = lines.map((line) => line.replace(/^\d+/, (index) => `${cases[index][0]}:`));
  expect(found).to.deep.equal(cases.map(([code, result]) => `${code}: ${result}`));
}

const errorsOf = (code) => weaveFiles(program(code), settingsFor()).messages.join("\n");
const charging = (...classes) => classes.map((each) => [`new (${each})().charge(5)`, 500]);

describe("an inherited marker applies once", () => {
  it("through mixins", () =>
    expectResults(
      `class Card extends Pay { override charge(n: number) { return super.charge(n); } }
      const Log = <T extends Class<Pay>>(Base: T) => class extends Base { override charge(n: number) { return super.charge(n); } };
      const Audit = <T extends Class<Pay>>(Base: T) => class extends Base { override charge(n: number) { return super.charge(n); } };
      const Loose = <T extends Class<{ charge(n: number): number }>>(Base: T) =>
        class extends Base { override charge(n: number) { super.charge(n); return super.charge(n); } };
      const Waits = <T extends Class<{ charge(n: number): Promise<number> }>>(Base: T) =>
        class extends Base { override async charge(n: number) { await null; return super.charge(n); } };
      class Over extends Loose(Pay) { override charge(n: number) { return super.charge(n); } }
      class OverSlow extends Waits(Slow) { override async charge(n: number) { return super.charge(n); } }
      let attempts = 0;
      class Gateway { @Retry({ attempts: 3, delayMs: 1 }) async send() { attempts++; throw new Error("down"); } }
      class Backup extends Gateway { override async send() { return super.send(); } }
      const Noted = <T extends Class<Gateway>>(Base: T) => class extends Base { override async send() { return super.send(); } };`,
      [
        ...charging("Audit(Log(Pay))", "Log(Log(Pay))", "Log(Card)", "Loose(Pay)", "Log(Loose(Log(Pay)))"),
        ...charging("Over", "OverSlow"),
        ["new (Noted(Backup))().send().catch(() => attempts)", 3],
      ],
    ));

  for (const target of ["es2022", "es2017"])
    it(`by each way to the base class, for ${target}`, () =>
      expectResults(
        `class Optional extends Pay { override charge(n: number) { return super.charge?.(n); } }
        class Bound extends Pay { override charge = super.charge.bind(this); }
        class Named extends Pay { override charge(n: number) { return Pay.prototype.charge.call(this, n); } }
        class Helped extends Pay {
          override charge(n: number) { return this.first(n); }
          private first(n: number) { return this.#second(n); }
          #second(n: number) { return this.third(n); }
          third(n: number) { super.charge(n); return super.charge(n); }
        }
        class HelpedLater extends Slow {
          override async charge(n: number) { await null; return this.go(await n); }
          async go(n: number) { await null; return super.charge(n); }
        }
        class BoundHelper extends Pay { override charge = this.go.bind(this); go(n: number) { return super.charge(n); } }
        class Assigned extends Pay { constructor() { super(); this.charge = (n: number) => super.charge(n); } }
        class Saved extends Pay { constructor() { super(); const old = this.charge.bind(this); this.charge = (n: number) => old(n); } }
        class Wrapped extends Pay { constructor() { super(); this.charge = wrap(this.charge.bind(this)); } }
        class Delayed extends Slow { override charge = later(super.charge.bind(this)); }
        class DelayedOwn extends Slow { constructor() { super(); this.charge = later(this.charge.bind(this)); } }
        class Inline extends Slow { override charge = later(async (n: number) => super.charge(n)); }
        class InlineOwn extends Slow { constructor() { super(); this.charge = later(async (n: number) => n); } }
        class Field { charge = marked(Validated(cents), (n: number) => n); }
        class OverField extends Field {
          private old: (n: number) => number = (this as Field).charge;
          override charge = (n: number) => this.old(n);
        }`,
        [
          ...charging("Optional", "Bound", "Named", "Helped", "HelpedLater", "BoundHelper", "Assigned", "Saved"),
          ...charging("Wrapped", "Delayed", "DelayedOwn", "Inline", "InlineOwn", "OverField"),
          ["new HelpedLater().go(5)", 500],
        ],
        { target },
      ));

  it("where advice is on the call of a helper", () =>
    expectResults(
      `let calls = 0;
      @Aspect() class Counting { @Before("call(* go(..))") count() { calls++; } @Before("call(* *(..)) && within(Pay+)") any() {} }
      class Helped extends Pay { override charge(n: number) { return this.go(n); } go(n: number) { return super.charge(n); } }
      class Named extends Pay { override charge(n: number) { return Pay.prototype.charge.call(this, n); } }
      class Direct extends Pay { override charge(n: number) { return super.charge?.(n); } }
      class Maybe extends Pay { override charge(n: number) { return this.go?.(n); } go(n: number) { return super.charge(n); } }`,
      [...charging("Helped", "Named", "Direct", "Maybe"), ["calls", 2]],
    ));

  it("or the build fails, where such a call also waits for an argument", () => {
    const code = `@Aspect() class Counting { @Before("call(* go(..))") count() {} }
      class Waiting extends Slow { override async charge(n: number) { return this.go(await n); } go(n: number) { return super.charge(n); } }`;
    expect(errorsOf(code)).to.include("@Validated cannot take effect on Waiting.charge").and.include("Move any await");
  });

  it("where an aspect declares it", () =>
    expectResults(
      `const Counted = annotation({ inherited: true });
      let count = 0;
      @Aspect() class Policies {
        @DeclareAnnotation("execution(* Till.charge(..))") static readonly checked = Validated(cents);
        @DeclareAnnotation("execution(* Till.charge(..))") static readonly counted = Counted();
        @Before("@Counted") count() { count++; }
      }
      class Till { charge(n: number) { return n; } }
      class Kiosk extends Till { override charge(n: number) { return super.charge(n); } }`,
      [...charging("Kiosk"), ["count", 1]],
    ));

  it("under a decorator that calls the method again, at once or later, and anew for recursion", () =>
    expectResults(
      `const twice = <F extends (...args: any[]) => unknown>(run: F, _: unknown) =>
        function (this: unknown, ...args: unknown[]) { run.apply(this, args); return run.apply(this, args); } as F;
      const retried = <F extends (...args: any[]) => Promise<unknown>>(run: F, _: unknown) =>
        function (this: unknown, ...args: unknown[]) { return run.apply(this, args).catch(() => run.apply(this, args)); } as F;
      class Now { @twice @Validated(cents) charge(n: number): number { return n === 700 ? this.charge(n) : n; } }
      class OverNow extends Now { override charge(n: number) { return super.charge(n); } }
      class Flaky { runs = 0; @retried @Validated(cents) async charge(n: number) { if (this.runs++ === 0) throw new Error(); return n; } }
      class OverFlaky extends Flaky { override async charge(n: number) { return super.charge(n); } }`,
      [...charging("OverNow", "OverFlaky", "Now", "Flaky"), ["new OverNow().charge(7)", 70000]],
    ));

  for (const experimentalDecorators of [false, true])
    it(`under a ${experimentalDecorators ? "legacy" : "standard"} decorator that waits`, () =>
      expectResults(
        `function deferred(method: any, _?: unknown, descriptor?: any): any {
          const run = descriptor?.value ?? method;
          const value = async function (this: unknown, ...args: unknown[]) { await null; return run.apply(this, args); };
          return descriptor ? { ...descriptor, value } : value;
        }
        class Base { @deferred @Validated(cents) async charge(n: number) { return n; } }
        class Heir extends Base { override async charge(n: number) { return super.charge(n); } fee() { return super.charge(7); } }
        const heir = new Heir();`,
        [["Promise.all([heir.fee(), heir.charge(5), heir.charge(500), heir.fee()])", "700,500,50000,700"]],
        { experimentalDecorators },
      ));

  for (const target of ["es2022", "es2017"])
    it(`by a way that the weaver does not see, for ${target}`, () =>
      expectResults(
        `function outside(self: Pay, n: number) { return Pay.prototype.charge.call(self, n); }
        async function outsideLater(self: Slow, n: number) { await null; return Slow.prototype.charge.call(self, n); }
        class Helping extends Pay { go(n: number) { return super.charge(n); } }
        class Helped extends Helping { override charge(n: number) { this.go(n); return this.go(n); } }
        class HelpingLater extends Slow { async go(n: number) { await null; return super.charge(n); } }
        class HelpedLater extends HelpingLater { override async charge(n: number) { await null; return this.go(n); } }
        class Outside extends Pay { override charge(n: number) { return outside(this, n); } }
        class Below extends Outside { override charge(n: number) { return super.charge(n); } }
        class Arrow extends Slow { override charge = (n: number) => outsideLater(this, n); }
        class Called extends Slow {
          override charge(n: number) { return new Promise<number>((done) => setTimeout(() => done(outsideLater(this, n)))); }
        }
        function twice(this: Pay, n: number) { outside(this, n); return outside(this, n); }
        async function waiting(this: Slow, n: number) { await outsideLater(this, n); return outsideLater(this, n); }
        class Twice extends Pay { override charge = twice; }
        class Waiting extends Slow { override charge = waiting; }
        class Assigned extends Slow { constructor() { super(); this.charge = waiting; } }
        class Steps { @Validated(cents) *charge(n: number) { yield n; } }
        const steps = (self: Steps, n: number) => Steps.prototype.charge.call(self, n);
        class MoreSteps extends Steps { override *charge(n: number) { yield* steps(this, n); yield* steps(this, n); } }
        const shared = new HelpedLater();`,
        [
          ...charging("Helped", "HelpedLater", "Outside", "Below", "Arrow", "Called", "Twice", "Waiting", "Assigned"),
          ["[...new MoreSteps().charge(5)]", "500,500"],
          [
            "Promise.all([shared.charge(5), shared.go(7), shared.charge(6), outsideLater(shared, 8)])",
            "500,700,600,800",
          ],
        ],
        { target },
      ));

  for (const experimentalDecorators of [false, true])
    it(`under a ${experimentalDecorators ? "legacy" : "standard"} decorator that changes the arguments, or repeats below a mixin`, () =>
      expectResults(
        `const around = (advice: (run: (n: number) => any, n: number) => unknown) => (method: any, _?: unknown, descriptor?: any): any => {
          const run = descriptor?.value ?? method;
          const value = function (this: unknown, n: number) { return advice((given) => run.call(this, given), n); };
          return descriptor ? { ...descriptor, value } : value;
        };
        const tipped = around(async (run, n) => { await null; return run(n + 1); });
        const twice = around((run, n) => (run(n), run(n)));
        class Tipped { @tipped @Validated(cents) async charge(n: number) { return n; } }
        class Heir extends Tipped { override async charge(n: number) { return super.charge(n); } fee() { return super.charge(7); } }
        class Twice { @twice @Validated(cents) charge(n: number) { return n; } }
        const Log = <T extends Class<Twice>>(Base: T) => class extends Base { override charge(n: number) { return super.charge(n); } };
        const Loose = <T extends Class<{ charge(n: number): any }>>(Base: T) => class extends Base { override charge(n: number) { return super.charge(n); } };
        class Over extends Loose(Twice) { override charge(n: number) { return super.charge(n); } }
        const heir = new Heir();
        const asked: unknown[] = [];
        useAuthorizer((_, { args }) => asked.push(args[0]) > 0);
        class Tree { @Authorized() walk(n: number) { return n; } }
        const known = around((run, n) => n === 1 ? 0 : run(n));
        class Cut extends Tree { @known override walk(n: number): number { return this.walk(n - 1); } }`,
        [
          ["Promise.all([heir.charge(5), heir.fee(), heir.charge(6)])", "501,800,601"],
          ...charging("Log(Twice)", "Log(Log(Twice))", "Over"),
          ["(new Cut().walk(3), asked)", "3,2,1"],
        ],
        { experimentalDecorators },
      ));

  it("through a helper that is overridden, decorated, bound or kept in a field", () =>
    expectResults(
      `const waiting = (run: any, _: unknown): any => async function (this: unknown, n: number) { await null; return run.call(this, n); };
      class Template extends Slow { override async charge(n: number) { return this.submit(n); } protected async submit(n: number) { return super.charge(n); } }
      class Hooked extends Template { protected override async submit(n: number) { await null; return super.submit(n); } }
      class Decorated extends Slow { override async charge(n: number) { return this.go(n); } @waiting private async go(n: number) { return super.charge(n); } }
      class Listed extends Slow { private one = (n: number) => super.charge(n); override async charge(n: number) { return (await Promise.all([n].map(this.one)))[0]!; } }
      class Table extends Slow { private ways = { card: (n: number) => super.charge(n) }; override async charge(n: number) { await null; return this.ways.card(n); } }
      class Getter extends Slow { private get parent() { return super.charge.bind(this); } override async charge(n: number) { return this.parent(n); } }
      class Bound extends Slow {
        constructor() { super(); this.go = this.go.bind(this); }
        override charge(n: number) { return Promise.resolve(n).then(this.go); }
        go(n: number) { return super.charge(n); }
      }
      class Between extends Slow { protected later = (n: number) => super.charge(n); }
      class Inherits extends Between { override charge(n: number) { return Promise.resolve(n).then(this.later); } }
      class Amount { kept = 0; @Validated(cents) set value(n: number) { this.kept = n; } }
      class Price extends Amount { override set value(n: number) { this.put(n); } private put(n: number) { super.value = n; } }
      const jobs: (() => Promise<void>)[] = [];
      const drain = async () => { for (; jobs.length > 0; jobs.shift()) await new Promise((go) => setTimeout(go)), await jobs[0]!(); };
      const queued = (run: any, _: unknown): any => function (this: unknown, n: number) {
        return new Promise((end) => void (jobs.push(() => run.call(this, n).then(end)) === 1 && drain()));
      };
      class Queued { @queued @Validated(cents) async charge(n: number) { return n; } }
      class Raw extends Queued { async raw(n: number) { return super.charge(n); } }
      class Leaf extends Raw { override async charge(n: number) { return this.raw(n); } }
      const leaf = new Leaf();`,
      [
        ...charging("Hooked", "Decorated", "Listed", "Table", "Getter", "Bound", "Inherits"),
        ["Object.assign(new Price(), { value: 5 }).kept", 500],
        ["Promise.all([leaf.charge(1), leaf.charge(2), leaf.raw(3), leaf.charge(4)])", "100,200,300,400"],
      ],
    ));

  it("under a decorator that calls the method after the call has ended", () =>
    expectResults(
      `const debounced = () => (run: any, _: unknown): any => {
        let timer: any;
        return function (this: unknown, n: number) { clearTimeout(timer); timer = setTimeout(() => run.call(this, n)); };
      };
      const queued = (run: any, _: unknown): any => async function (this: unknown, n: number) { setTimeout(() => run.call(this, n)); };
      const throttled = (run: any, _: unknown): any => function (this: unknown, n: number) { setTimeout(() => run.call(this, n)); return 0; };
      const seen: number[] = [];
      const drained = (..._: unknown[]) => new Promise((end) => setTimeout(() => end(seen.splice(0))));
      class Editor {
        @debounced() @Validated(cents) save(n: number) { seen.push(n); }
        @debounced() @Validated(cents) send(n: number) { seen.push(n); }
        @throttled @Validated(cents) move(n: number) { return seen.push(n); }
        @throttled @Validated(cents) zoom(n: number) { return seen.push(n); }
        @queued @Validated(cents) async post(n: number) { seen.push(n); }
      }
      class Between extends Editor { raw(n: number) { super.send(n); } }
      class Rich extends Between {
        override save(n: number) { super.save(n); }
        override send(n: number) { super.send(n); }
        override async post(n: number) { return super.post(n); }
        override move(n: number) { return super.move(n); }
        override zoom(n: number) { return super.zoom(n); }
        quick(n: number) { super.save(n); }
      }
      const rich = new Rich();`,
      [
        ["drained(rich.save(1), rich.save(2))", "200"],
        ["drained(rich.save(1), rich.quick(100))", "10000"],
        ["drained(rich.quick(3), rich.save(4))", "400"],
        ["drained(new Editor().save(5))", "500"],
        ["drained(rich.move(1), rich.zoom(2))", "100,200"],
        ["drained(rich.send(1))", "100"],
        ["drained(rich.raw(100))", "10000"],
        ["drained(await rich.post(1), await rich.post(2), await rich.post(3))", "100,200,300"],
      ],
    ));

  it("for advice with a run-time test, wherever that passes first", () =>
    expectResults(
      `const Seen = annotation({ inherited: true });
      const seen: string[] = [];
      @Aspect() class Watch {
        @Before("@Seen && args(text)") text(text: string) { seen.push("text " + text); }
        @AfterThrowing({ pointcut: "@Seen", throwing: "error" }) failed(error: RangeError) { seen.push("failed"); }
      }
      class Till { @Seen() ring(item: unknown) { if (item === 0) throw new RangeError(); } }
      class Same extends Till { override ring(item: unknown) { super.ring(item); } }
      class Spelling extends Same { override ring(item: unknown) { super.ring("a"); super.ring("b"); } }
      function ring(till: Till, item: unknown) { try { till.ring(item); } catch {} return seen.splice(0); }`,
      [
        ["ring(new Same(), 'tea')", "text tea"],
        ["ring(new Same(), 0)", "failed"],
        ["ring(new Spelling(), 'tea')", "text tea"],
        ["ring(new Spelling(), 1)", "text a,text b"],
      ],
    ));

  it("and again to a call that an override only leads to", () =>
    expectResults(
      `let late: Promise<number>;
      const outside = (self: Slow) => Slow.prototype.charge.call(self, 1);
      class Leaving extends Slow {
        override async charge(n: number) {
          late = new Promise((done) => setTimeout(() => done(outside(this))));
          return n;
        }
      }
      class Middle extends Pay { override charge(n: number): number { return n > 100 ? n + this.charge(1) : n; } }
      class Last extends Middle { override charge(n: number) { return super.charge(n); } skip(n: number) { return super.charge(n); } }
      class Hooked { @Validated(cents) async charge(n: number): Promise<number> { await null; return n > 100 ? n + await this.hook() : n; } async hook() { return 0; } }
      class Fee extends Hooked { override hook() { return super.charge(1); } }
      class OverFee extends Fee { override charge(n: number) { return super.charge(n); } }`,
      [
        ["new Leaving().charge(5).then(() => late)", 100],
        ["new Last().skip(5)", 600],
        ["new OverFee().charge(5)", 600],
      ],
    ));

  it("and again to each new call", () =>
    expectResults(
      `const other = new Pay();
      class Again extends Pay { override charge(n: number): number { return n > 100 ? this.charge(1) + super.charge(n) : super.charge(n); } }
      class InHelper extends Pay {
        override charge(n: number): number { return this.go(n); }
        go(n: number) { return (n > 100 ? this.charge(1) : 0) + super.charge(n); }
      }
      class Elsewhere extends Pay { override charge(n: number) { return Pay.prototype.charge.call(other, 1) + other.charge(1) + super.charge(n); } }
      function again(this: Pay, n: number): number { return n > 100 ? n + this.charge(1) : n; }
      class Held extends Pay { override charge = again; }
      class Timer extends Slow {
        override async charge(n: number): Promise<number> {
          const first = await super.charge(n);
          return n > 100 ? first + await new Promise<number>((done) => setTimeout(() => done(this.charge(1)))) : first;
        }
      }
      class Hooked { @Validated(cents) charge(n: number): number { return n > 100 ? n + this.hook() : n; } hook() { return 0; } }
      class Fee extends Hooked { override charge(n: number) { return super.charge(n); } override hook() { return super.charge(1); } }`,
      [
        ...["Again", "InHelper", "Held", "Timer", "Fee"].map((each) => [`new ${each}().charge(5)`, 600]),
        ["new Elsewhere().charge(5)", 700],
      ],
    ));
});

for (const [platform, lib, nodeArguments] of [
  ["Node", ["es2022"], []],
  ["a browser", ["es2022", "dom"], WITHOUT_STORAGE],
])
  describe(`beside a call that is under way in ${platform}`, () => {
    const COMMON = `const pause = () => new Promise((end) => setTimeout(end));
      const outcome = (work: unknown) => Promise.resolve(work).then(String, (error: Error) => error.name);
      let role = "admin";
      useAuthorizer((needs) => needs.includes(role));`;

    async function linesOf(code) {
      const woven = weaveFiles(program(`${COMMON}\n${code}`), settingsFor({ lib }));
      woven.emit("text");
      return woven.project.run("dist/main.js", "--expose-gc", ...nodeArguments);
    }

    it("a job that a queue runs in that call's flow is guarded and validated", async () => {
      const lines = await linesOf(`const jobs: (() => Promise<void>)[] = [];
        const drain = async () => { for (; jobs.length > 0; jobs.shift()) await jobs[0]!(); };
        const add = (job: () => Promise<number>) =>
          new Promise<number>((end, fail) => void (jobs.push(() => job().then(end, fail)) === 1 && drain()));
        const note = (_: object) => {};
        class Base { @Authorized("admin") @Validated(cents) async refund(n: number) { await pause(); return n; } }
        class Card extends Base {
          override async refund(n: number) { const done = await add(() => this.now(n)); await pause(); await pause(); return done; }
          now(n: number) { return super.refund(n); }
        }
        class Shared extends Card { override async refund(n: number) { note(this); return super.refund(n); } }
        const card = new Card(), shared = new Shared();
        console.log(String(await Promise.all([card.refund(1), add(() => card.now(2))])));
        const allowed = shared.refund(1);
        role = "guest";
        console.log(await outcome(add(() => shared.now(2))), await allowed);`);
      expect(lines).to.deep.equal(["100,200", "AuthorizationError 100"]);
    });

    it("a method that a decorator has kept is guarded and validated", async () => {
      const lines = await linesOf(`const handlers: Record<string, (n: number) => Promise<number>> = {};
        const on = (run: any, context: ClassMethodDecoratorContext) =>
          context.addInitializer(function () { handlers[String(context.name)] = run.bind(this); });
        class Base {
          @on @Validated(cents) async charge(n: number) { await pause(); return n; }
          @on @Authorized("admin") async refund(n: number) { await pause(); return n; }
        }
        class Card extends Base {
          override async charge(n: number) { return super.charge(n); }
          override async refund(n: number) { return super.refund(n); }
        }
        const card = new Card(), own = [card.charge(2), card.refund(2)];
        role = "guest";
        console.log(String(await Promise.all([...own, handlers.charge!(3), handlers.charge!(-1), handlers.refund!(2)].map(outcome))));`);
      expect(lines).to.deep.equal(["200,2,300,ValidationError,AuthorizationError"]);
    });

    it("calls with the same arguments keep their order in a decorator's queue", async () => {
      const lines = await linesOf(`const serial = (run: any, _: unknown): any => {
          let last: Promise<unknown> = Promise.resolve();
          return function (this: unknown, n: number) { return (last = last.then(() => run.call(this, n))); };
        };
        class Base { @serial @Validated(cents) async charge(n: number) { return n; } }
        class Card extends Base { override async charge(n: number) { return super.charge(n); } quick(n: number) { return super.charge(n); } }
        const card = new Card();
        console.log(String(await Promise.all([card.quick(100), card.charge(1), card.quick(100), card.charge(1)])));`);
      expect(lines).to.deep.equal(["10000,100,10000,100"]);
    });

    it("a decorator's promise, and the override's callbacks, stay as they are", async () => {
      const lines = await linesOf(`const Noted = annotation({ inherited: true });
        @Aspect() class Notes { @Before("@Noted") note() {} }
        const once = (run: any, _: unknown): any => {
          let promise: Promise<unknown> | undefined;
          return function (this: unknown) { return (promise ??= run.call(this)).catch(() => {}), promise; };
        };
        class Base { @once @Noted() async load() { throw new Error("handled"); } @Noted() async open() {} }
        const seen: unknown[] = [], keep = (...values: unknown[]) => seen.push(...values);
        class Heir extends Base {
          override load() { return super.load(); }
          override async open() { keep(this, function own() { return own; }, () => 1 + 1); return this.again(); }
          again() { return super.open(); }
        }
        const heir = new Heir();
        await heir.open();
        const [, own, text] = seen as Function[];
        console.log(heir.load() === heir.load(), own!() === own, String(text));
        await pause();`);
      expect(lines).to.deep.equal(["true true () => 1 + 1"]);
    });

    it("a rejection that the override's caller ignores is reported once", async () => {
      const lines = await linesOf(`const Noted = annotation({ inherited: true });
        @Aspect() class Notes { @Before("@Noted") note() {} }
        const passing = (run: any, _: unknown): any => function (this: unknown) { return run.call(this); };
        class Base { @passing @Noted() async load() { throw new Error("ignored"); } }
        class Heir extends Base { override load() { return super.load(); } }
        process.on("unhandledRejection", (error: Error) => console.log(error.message));
        void new Heir().load();
        await pause();`);
      expect(lines).to.deep.equal(["ignored"]);
    });

    it("an override that hands `this` on keeps its stored promise, and has a new one's rejection reported", async () => {
      const lines = await linesOf(`const Noted = annotation({ inherited: true });
        @Aspect() class Notes { @Before("@Noted") note() {} }
        const fail = async (_: object) => { throw new Error("new"); };
        class Base { @Noted() async load(_isStored: boolean) {} }
        class Heir extends Base {
          stored = Promise.resolve();
          override load(isStored: boolean) { return isStored ? this.stored : fail(this); }
        }
        process.on("unhandledRejection", (error: Error) => console.log(error.message));
        const heir = new Heir();
        console.log(heir.load(true) === heir.stored);
        void heir.load(false);
        await pause();`);
      expect(lines).to.deep.equal(["true", "new"]);
    });

    it("the arguments of a call that a decorator drops are let go", async () => {
      const lines = await linesOf(`const Noted = annotation({ inherited: true });
        @Aspect() class Notes { @Before("@Noted") note() {} }
        const dropping = (_run: unknown, _: unknown): any => () => new Promise(() => {});
        class Base { @dropping @Noted() async save(_: object) {} }
        class Heir extends Base { override save(draft: object) { return super.save(draft); } }
        const heir = new Heir();
        const saved = (draft: object) => (void heir.save(draft), new WeakRef(draft));
        const draft = saved({});
        await pause();
        (globalThis as any).gc();
        console.log(draft.deref(), heir instanceof Base);`);
      expect(lines).to.deep.equal(["undefined true"]);
    });
  });

describe("an inherited marker applies once without AsyncLocalStorage", () => {
  const BROWSER = { lib: ["es2022", "dom"] };
  const TIPPED = `(run: any, _: unknown): any => async function (this: unknown, n: number) { await null; return run.call(this, n + 1); }`;

  async function browserOutputOf(code, files = {}) {
    const woven = weaveFiles({ ...program(code), ...files }, settingsFor(BROWSER));
    const outputs = [];
    for (const applier of APPLIERS) {
      woven.emit(applier);
      outputs.push(await woven.project.run("dist/main.js", ...WITHOUT_STORAGE));
    }
    expect(outputs[0]).to.deep.equal(outputs[1]);
    return { lines: outputs[0], carries: woven.project.read("dist/main.js").includes("Carrier") };
  }

  for (const [way, helper] of Object.entries({
    "a helper in a class between": `class Between extends Slow { async go(n: number) { await null; return super.charge(n); } }`,
    "a prototype": `class Between extends Slow { go = (n: number) => outside(this, n); }
      async function outside(self: Slow, n: number) { await null; return Slow.prototype.charge.call(self, n); }`,
    "another object's method": `class Between extends Slow { go = (n: number) => outside(this, n); }
      const spare = new Slow();
      async function outside(self: Slow, n: number) { await null; return spare.charge.call(self, n); }`,
    "a prototype that is looked up": `class Between extends Slow { go = (n: number) => outside(this, "charge", n); }
      const outside = (self: Slow, name: string, n: number) => Promise.resolve().then(() => Object.getPrototypeOf(new Slow())[name].call(self, n));`,
  }))
    it(`by way of ${way}, and anew to a call that overlaps`, async () => {
      const { lines } = await browserOutputOf(`${helper}
        class Card extends Between { override async charge(n: number) { await null; return this.go(n); } }
        const card = new Card();
        console.log(String(await Promise.all([card.charge(5), card.go(7), card.charge(6)])));`);
      expect(lines).to.deep.equal(["500,700,600"]);
    });

  it("by way of a variable that holds the base method", async () => {
    const { lines } = await browserOutputOf(`const { charge: saved } = new Slow();
      class Card extends Slow { override async charge(n: number) { await null; return saved.call(this, n); } }
      console.log(await new Card().charge(5));`);
    expect(lines).to.deep.equal(["500"]);
  });

  it("through a queue that is not woven, and that runs one call's work from another's", async () => {
    const code = `import { enqueue } from "./library.js";
      class Between extends Slow { async go(n: number) { await null; return super.charge(n); } }
      class Card extends Between { override async charge(n: number) { await null; return enqueue(() => this.go(n)); } }
      class Named extends Between { override async charge(n: number) { const job = () => this.go(n); return enqueue(job); } }
      const [first, second] = [new Card(), new Named()];
      console.log(String(await Promise.all([first.charge(5), second.charge(6), first.go(7), first.charge(8)])));`;
    const files = {
      "src/library.ts": `const waiting: (() => Promise<void>)[] = [];
        /** @noweave */ export function enqueue(work: () => Promise<number>) {
          return new Promise<number>(async (end) => {
            if (waiting.push(() => work().then(end)) > 1) return;
            for (; waiting.length > 0; waiting.shift()) { await new Promise((go) => setTimeout(go)); await waiting[0]!(); }
          });
        }`,
    };
    expect((await browserOutputOf(code, files)).lines).to.deep.equal(["500,600,700,800"]);
    expect(await outputOf({ ...program(code), ...files }, settingsFor())).to.deep.equal(["500,600,700,800"]);
  });

  it("under the project's decorator that waits and changes the arguments", async () => {
    const { lines } = await browserOutputOf(`const tipped = ${TIPPED};
      class Base { @tipped @Validated(cents) async charge(n: number) { return n; } }
      class Heir extends Base { override async charge(n: number) { return super.charge(n); } fee() { return super.charge(7); } }
      const heir = new Heir();
      console.log(String(await Promise.all([heir.charge(5), heir.fee(), heir.charge(6)])));`);
    expect(lines).to.deep.equal(["501,800,601"]);
  });

  it("under such a decorator that is not woven, and with no code for flows", async () => {
    const code = `import { tipped } from "./library.js";
      class Base { @tipped @Validated(cents) async charge(n: number) { return n; } }
      class Heir extends Base { @tipped override async charge(n: number) { await null; return super.charge(n); } }
      class Last extends Heir { override async charge(n: number) { return super.charge(n); } }
      const Mixed = <T extends Class<Base>>(Other: T) => class extends Other { override async charge(n: number) { return super.charge(n); } };
      class Declined extends Error { constructor() { super(); Object.setPrototypeOf(this, Declined.prototype); } }
      function isPlain(value: object) { const prototype = Object.getPrototypeOf(value); return !prototype || prototype === Object.prototype; }
      const [base, heir, last] = [new Base(), new Heir(), new Last()];
      console.log(String(await Promise.all([heir.charge(5), base.charge(5), heir.charge(7), last.charge(5), last.charge(7), new (Mixed(Mixed(Base)))().charge(5)])));`;
    const files = { "src/library.ts": `/** @noweave */ export const tipped = ${TIPPED};` };
    expect(await browserOutputOf(code, files)).to.deep.equal({ lines: ["601,600,801,502,702,501"], carries: false });
  });

  it("under such a decorator, beside a helper", async () => {
    const code = `import { tipped } from "./library.js";
      class Base { @tipped @Validated(cents) async charge(n: number) { return n; } }
      class Heir extends Base { override async charge(n: number) { return super.charge(n); } fee() { return super.charge(7); } }
      const heir = new Heir();
      console.log(await heir.charge(5), await heir.fee());`;
    const files = { "src/library.ts": `/** @noweave */ export const tipped = ${TIPPED};` };
    expect((await browserOutputOf(code, files)).lines).to.deep.equal(["501 800"]);
  });

  for (const typescript of ["6", "7"])
    it(`once an edit to a body adds a way to the base class, on TypeScript ${typescript}`, async () => {
      const way = (code) => `import { Slow } from "./base.js";
        export async function go(self: Slow, n: number): Promise<number> { await null; return ${code}; }`;
      const files = {
        "src/base.ts": `import { Validated } from "aspect-weaver/aspects/guard";
          const cents = { "~standard": { version: 1, vendor: "test", validate: (value: unknown) => ({ value: Number(value) * 100 }) } } as const;
          export class Slow { @Validated(cents) async charge(n: number) { return n; } }`,
        "src/way.ts": way("Slow && n"),
        "src/relay.ts": `import { go } from "./way.js"; export const relay: typeof go = async (self, n) => { await null; return go(self, n); };`,
        "src/card.ts": `import { Slow } from "./base.js"; import { relay } from "./relay.js";
          export class Card extends Slow { override charge(n: number) { return relay(this, n); } }`,
        "src/main.ts": `import { Card } from "./card.js"; console.log(await new Card().charge(5));`,
      };
      const project = Scratch.with(files, { typescript, compilerOptions: { incremental: true, ...BROWSER } });
      await project.weave();
      for (const code of ["Slow && n + 0", "Slow && n", "Slow.prototype.charge.call(self, n)", "Slow && n"]) {
        expect(await project.write({ "src/way.ts": way(code) }).weave()).to.include({ status: 0 });
        expect(await project.run("dist/main.js", ...WITHOUT_STORAGE)).to.deep.equal(["500"]);
        expect(project.read("dist/relay.js").includes("Carrier")).to.equal(code.includes("prototype"));
      }
    });
});

describe("an inherited marker is not dropped", () => {
  it("by a field that names or wraps a function", () =>
    expectResults(
      `let runs = 0;
      const flaky = async () => { if (++runs < 3) throw new Error("down"); return "sent"; };
      const count = () => ++runs;
      const same = (n: number) => n;
      class Gateway { @Retry({ attempts: 3, delayMs: 1 }) async send() { return ""; } }
      class Named extends Gateway { override send = flaky; }
      @Retry({ attempts: 3, delayMs: 1 }) class Whole { async send() { return ""; } }
      class Wrapped extends Whole { override send = wrap(flaky); }
      class Inline extends Whole { override send = later(async () => flaky()); }
      class Failing extends Whole { override send = later(async (): Promise<string> => { runs++; throw new Error("down"); }); }
      class Rates { @Cached({ ttlMs: 9999 }) get() { return 0; } }
      class Counting extends Rates { override get = count; }
      class Store { @Transactional() async save() { return ""; } }
      class Plain extends Store { override save = flaky; }
      class Assigned extends Pay { constructor() { super(); this.charge = same; } }
      class Chosen extends Pay { override charge = runs >= 0 ? same : super.charge.bind(this); }
      const [rates, others] = [new Counting(), new Counting()];`,
      [
        ["new Named().send()", "sent"],
        ["(runs = 0, new Wrapped().send())", "sent"],
        ["(runs = 0, new Failing().send().catch(() => runs))", 3],
        ["(runs = 0, new Inline().send())", "sent"],
        ["[rates.get(), rates.get(), others.get()]", "4,4,5"],
        ["(async () => new Plain().save())().catch((error) => error.name)", "TransactionError"],
        ...charging("Assigned", "Chosen"),
      ],
    ));

  for (const experimentalDecorators of [false, true])
    it(`where the base gives its field a marked function, with ${experimentalDecorators ? "legacy" : "standard"} decorators`, () =>
      expectResults(
        `const Cents = Validated(cents);
        const asGiven = { "~standard": { ...cents["~standard"], validate: (value: unknown) => ({ value }) } } as const;
        const same = (n: number) => n;
        class Built { charge: (n: number) => number; constructor() { this.charge = marked(Cents, (n: number) => n); } }
        class Wrapped { charge = wrap(marked(Validated(cents), (n: number) => n)); }
        class OverBuilt extends Built { override charge = (n: number) => n; }
        class Rebuilt extends Built { constructor() { super(); this.charge = (n: number) => n; } }
        class Saved extends Built { constructor() { super(); const old = this.charge; this.charge = (n: number) => old(n); } }
        class OverWrapped extends Wrapped { override charge = (n: number) => n; }
        class Named extends Wrapped { override charge = same; }
        class Rewrapped extends Wrapped { override charge = wrap((n: number) => n); }
        class Around extends Wrapped { constructor() { super(); this.charge = wrap(this.charge); } }
        class Own extends Wrapped { override charge = marked(Validated(asGiven), (n: number) => n); }`,
        [
          ...charging(
            "Built",
            "Wrapped",
            "OverBuilt",
            "Rebuilt",
            "Saved",
            "OverWrapped",
            "Named",
            "Rewrapped",
            "Around",
          ),
          ["new Own().charge(5)", 5],
        ],
        { experimentalDecorators },
      ));

  it("or the build fails, where its arguments belong to one run of a constructor", () => {
    const code = `class Built { charge: (n: number) => number; constructor(schema = cents) { this.charge = marked(Validated(schema), (n: number) => n); } }
      class Heir extends Built { override charge = (n: number) => n; }`;
    expect(errorsOf(code))
      .to.include("@Validated cannot take effect on charge")
      .and.include("a constant at the top level");
  });

  it("for advice with a cflow or an instance for each object, by a field that names a function", () =>
    expectResults(
      `const Seen = annotation({ inherited: true });
      const seen: string[] = [];
      @Aspect() class InFlow {
        @Before("@Seen && cflow(execution(function checkout))") inside() { seen.push("inside"); }
        @Before("@Seen && !cflowbelow(execution(@Seen * *(..)))") outermost() { seen.push("outermost"); }
      }
      @Aspect("perthis(execution(@Seen * *(..)))") class Each { calls = 0; @Before("@Seen") count() { seen.push("call " + ++this.calls); } }
      class Till { @Seen() ring(n: number) {} }
      function ring(this: Till, n: number) { if (n > 0) this.ring(n - 1); }
      class Kiosk extends Till { override ring = ring; }
      function checkout() { new Kiosk().ring(0); }`,
      [
        ["(new Kiosk().ring(1), seen.splice(0).sort())", "call 1,call 2,outermost"],
        ["(checkout(), seen.splice(0).sort())", "call 1,inside,outermost"],
      ],
    ));

  const REPLACES = "{ charge(n: number) { return n; } }";

  for (const [where, code] of Object.entries({
    "a generic mixin": `const Mix = <T extends Class>(Base: T) => class Heir extends Base ${REPLACES};`,
    "a structurally typed mixin": `const Mix = <T extends Class<{ charge(n: number): number }>>(Base: T) => class Heir extends Base ${REPLACES};`,
    "a class with a widened base": `const Wide: Class = Pay; class Heir extends Wide ${REPLACES}`,
    "a class further below it": `const Wide: Class = Pay; class Between extends Wide {} class Heir extends Between ${REPLACES}`,
    "a field of a mixin": `const same = (n: number) => n; const Mix = <T extends Class>(Base: T) => class Heir extends Base { charge = same; };`,
  }))
    it(`by ${where}: the build fails`, () => {
      expect(errorsOf(code)).to.include("@Validated cannot take effect on Heir.charge").and.include("the type of Pay");
    });

  it("by a class whose base has the type of an unmarked ancestor: the build fails", () => {
    const code = `class Root { send(n: number) { return n; } }
      class Checked extends Root { @Validated(cents) override send(n: number) { return n; } }
      const Wide: typeof Root = Checked;
      class Heir extends Wide { override send(n: number) { return n; } }`;
    expect(errorsOf(code)).to.include("@Validated cannot take effect on Heir.send");
  });

  const TILLS = `const Seen = annotation({ inherited: true });
    const Unused = annotation({ inherited: true });
    @Aspect() class Policies {
      @DeclareAnnotation("execution(* Declared.ring(..))") static readonly checked = Validated(cents);
      @DeclareAnnotation("execution(* *(..)) && within(Placed)") static readonly placed = Validated(cents);
      @Before("@Seen") see() {}
    }
    class Own { @Seen() ring(n: number) { return n; } }
    class Declared { ring(n: number) { return n; } }
    class Placed { ring(n: number) { return n; } }
    class Unadvised { @Unused() ring(n: number) { return n; } }
    class Plain {}
    const Other = <T extends Class>(Base: T) => class extends Base {};
    function Mix<T extends Class>(Base: T, model?: Class) { return class Heir extends Base { ring(n: number) { return n; } }; }
    const Both = <T extends Class>(Base: T) => Mix(Other(Base));`;

  for (const [code, marker] of [
    ["class Shop extends Mix(Own) {}", "Seen"],
    ["new (Mix(Other(Own)))();", "Seen"],
    ["const Shop = Both(Own);", "Seen"],
    ["const Shop = Mix(Declared);", "Validated"],
  ])
    it(`by a generic mixin in \`${code}\`: the build fails`, () => {
      expect(errorsOf(`${TILLS} ${code}`)).to.include(`@${marker} cannot take effect on Heir.ring`);
    });

  it("by a generic mixin that is given no class whose marker it would take away", () => {
    const code = `${TILLS} Mix(Plain, Own); Both(Plain); Mix(Placed); Mix(Unadvised); Other(Own);`;
    expect(errorsOf(code)).not.to.include("cannot take effect");
  });

  for (const typescript of ["6", "7"])
    it(`by a generic mixin over a library's class: the build fails, on TypeScript ${typescript}`, async () => {
      const library = Scratch.with(
        {
          "src/main.ts": `import { Retry } from "aspect-weaver/aspects/resilience";
            export class Gateway { @Retry({ attempts: 3 }) async send() {} }`,
        },
        { typescript, packages: ["cockatiel"], compilerOptions: { declaration: true } },
      );
      expect(await library.weave()).to.include({ status: 0 });
      const project = Scratch.with(
        {
          "node_modules/gateway/package.json": '{ "name": "gateway", "type": "module", "exports": "./main.js" }',
          "node_modules/gateway/main.js": library.read("dist/main.js"),
          "node_modules/gateway/main.d.ts": library.read("dist/main.d.ts"),
          "src/main.ts": `import { Gateway } from "gateway";
            const Mix = <T extends new (...args: any[]) => object>(Base: T) => class Heir extends Base { async send() {} };
            export const Shop = Mix(Gateway);`,
        },
        { typescript, packages: ["cockatiel"] },
      );
      expect(JSON.stringify(await project.weave())).to.include("@Retry cannot take effect on Heir.send");
    });

  it("once the mixin has either fix", () =>
    expectResults(
      `const Typed = <T extends Class<Pay>>(Base: T) => class extends Base ${REPLACES};
      const Calling = <T extends Class<{ charge(n: number): number }>>(Base: T) => class extends Base { charge(n: number) { return super.charge(n); } };`,
      charging("Typed(Pay)", "Calling(Pay)"),
    ));
});

describe("a function under marked", () => {
  it("takes its name from a computed key, which is evaluated once", () =>
    expectResults(
      `let count = 0;
      const object: any = { ["c" + ++count]: marked(Validated(cents), (n: number) => n), [Symbol.iterator]: marked(Validated(cents), function (n: number) {}) };
      const make = (key: string): any => ({ [key + "!"]: marked(Validated(cents), (n: number) => n) });
      const KEY = Symbol("key");
      class Fields { [KEY] = marked(Validated(cents), (n: number) => n); }`,
      [
        ["[object.c1.name, object.c1(5), count]", "c1,500,1"],
        ["object[Symbol.iterator].name", "[Symbol.iterator]"],
        ["[make('a')['a!'].name, make('b')['b!'].name]", "a!,b!"],
        ["new Fields()[KEY].name", "[key]"],
      ],
    ));
});

describe("the way to a base class", () => {
  for (const typescript of ["5.9", "7"])
    it(`is woven in a warm build as in a clean one, on TypeScript ${typescript}`, async () => {
      const base = (padding, marker) => `import { Validated } from "aspect-weaver/aspects/guard";
        export function pad() {${padding}}
        const cents = { "~standard": { version: 1, vendor: "test", validate: (value: unknown) => ({ value: Number(value) * 100 }) } } as const;
        export class Pay { ${marker} charge(n: number) { return n; } }`;
      const files = {
        "src/base.ts": base("", "@Validated(cents)"),
        "src/mixin.ts": `export const Loose = <T extends new (...args: any[]) => { charge(n: number): number }>(Base: T) =>
          class extends Base { override charge(n: number) { return super.charge(n); } };`,
        "src/held.ts": `import { Pay } from "./base.js"; import { same } from "./same.js";
          export class Held extends Pay { override charge = same; }`,
        "src/same.ts": "export const same = (n: number) => n;",
        "src/main.ts": `import { Pay } from "./base.js"; import { Loose } from "./mixin.js"; import { Held } from "./held.js";
          class Card extends Loose(Pay) { override charge(n: number) { return this.go(n); } go(n: number) { return super.charge?.(n); } }
          console.log(new Card().charge(5), new Held().charge(5));`,
      };
      const project = Scratch.with(files, { typescript, compilerOptions: { incremental: true } });
      await project.weave();
      for (const text of [base("\n", "@Validated(cents)"), base("\n", ""), base("\n\n", "@Validated(cents)")]) {
        expect(await project.write({ "src/base.ts": text }).weave()).to.include({ status: 0 });
        const clean = Scratch.with({ ...files, "src/base.ts": text }, { typescript });
        await clean.weave();
        for (const name of ["base", "mixin", "held", "main"])
          expect(project.read(`dist/${name}.js`), name).to.equal(clean.read(`dist/${name}.js`));
      }
      expect(await project.run()).to.deep.equal(["500 500"]);
    });
});
