// Every way to a guarded member is refused, or is named by the build.
import { expect } from "chai";
import { under } from "../support/projects/aspect-library.mjs";
import { outputOf, weaveFiles } from "../support/in-process.mjs";
import { Scratch, toolchains } from "../support/scratch.mjs";

const IMPORTS = `import { marked } from "aspect-weaver";
  import { Authorized, PermitAll, useAuthorizer, Validated } from "aspect-weaver/aspects/guard";`;

/** `asks` prints the needs that the authorizer is asked about during a call, all of which it grants. */
const PRELUDE = `${IMPORTS}
  let asked: string[] = [];
  useAuthorizer((needs) => asked.push(needs.join()) > 0);
  async function asks(calls: Record<string, () => unknown>) {
    for (const [name, call] of Object.entries(calls)) { asked = []; await call(); console.log(name + ":", asked.join(" ") || "open"); }
  }
  const times = (factor: number) => ({ "~standard": { version: 1, vendor: "test", validate: (value: unknown) =>
    typeof value === "number" ? { value: value * factor } : { issues: [{ message: "no number" }] } } }) as const;`;

const node = { packages: ["@types/node"], compilerOptions: { types: ["node"] } };
const settingsFor = (experimentalDecorators) => ({
  ...node,
  compilerOptions: { types: ["node"], experimentalDecorators },
});
const program = (code, more) => ({ "src/console.d.ts": "", "src/main.ts": `${PRELUDE}\n${code}`, ...more });
const KINDS = [
  ["standard", false],
  ["legacy", true],
];

const CLASS = `import { EventEmitter } from "node:events";
  class Crud extends EventEmitter { remove() {} static create() {} held = purge; get size() { return 1; } protected inner() {} }
  function purge() {}
  const handler = (run = () => {}) => () => run();
  @Authorized("admin") @PermitAll(EventEmitter)
  class Users extends Crud {
    bound = this.save.bind(this);
    named = purge;
    made = handler();
    wrapped = handler(() => {});
    late: () => void;
    static shared = purge;
    constructor() { super(); this.late = handler(); this.list = this.list.bind(this); }
    get secret() { return "key"; }
    set role(_: string) {}
    private save() { this.inner(); }
    list() {}
    @Authorized("owner") own() {}
    @PermitAll() health() {}
    static count() {}
  }
  class Heir extends Users { override health() {} extra() {} }
  class Sibling extends Crud {}
  const [users, heir, sibling] = [new Users(), new Heir(), new Sibling()];
  await asks({
    inherited: () => users.remove(), inheritedStatic: () => Users.create(), inheritedField: () => users.held(), inheritedGetter: () => users.size,
    bound: () => users.bound(), named: () => users.named(), made: () => users.made(), wrapped: () => users.wrapped(), late: () => users.late(),
    shared: () => Users.shared(), getter: () => users.secret, setter: () => (users.role = "a"), list: () => users.list(), count: () => Users.count(),
    detached: () => [users.named][0]!(), heir: () => heir.remove(), extra: () => heir.extra(), own: () => users.own(),
    health: () => users.health(), heirHealth: () => heir.health(), emitter: () => users.on("a", purge),
    sibling: () => (sibling.remove(), Sibling.create(), sibling.held(), sibling.size, new Crud().remove()),
  });
  console.log(sibling.held === purge, users.named.name);`;

const OF_CLASS = [
  ..."inherited inheritedStatic inheritedField inheritedGetter bound named made wrapped late shared getter setter list count detached heir extra"
    .split(" ")
    .map((name) => `${name}: admin`),
  "own: owner admin",
  ..."health heirHealth emitter sibling".split(" ").map((name) => `${name}: open`),
  "true purge",
];

const OVERRIDES = `class Files {
    @Authorized(String("admin")) remove() {}
    @Authorized("admin") static wipe() {}
    get path() { return ""; }
    @Authorized("admin") set path(_: string) {}
    open() {}
  }
  function shred() {}
  class ByStatic extends Files { static override wipe() {} }
  class ByField extends Files { override remove = shred; }
  class BySetter extends Files { override get path() { return ""; } override set path(_: string) {} }
  class Permitted extends Files { @PermitAll() override remove() {} }
  class Again extends Permitted { @Authorized("owner") override remove() {} }
  const Soft = <Base extends new (...args: any[]) => object>(base: Base) => class extends base { remove() {} open() {} static wipe() {} };
  const Widened: new () => { remove(): void } = Files;
  class ByAlias extends Widened { override remove() {} }
  function Local(base: new () => object) { class Inner extends base { remove() {} } return Inner; }
  @Authorized("staff") class OverMixin extends Soft(Files) {}
  class ByPrototype extends Files {}
  ByPrototype.prototype.remove = function () {};
  ByPrototype.wipe = shred;
  class ByConstructor extends Files { constructor() { super(); this.remove = () => {}; } }
  @Authorized("staff") class Whole {}
  await asks({
    static: () => ByStatic.wipe(), field: () => new ByField().remove(), setter: () => (new BySetter().path = ""),
    mixin: () => new (Soft(Files))().remove(), mixinStatic: () => Soft(Files).wipe(), alias: () => new ByAlias().remove(),
    detached: () => [new (Soft(Files))().remove, Soft(Files).wipe, new ByAlias().remove, new (Local(Files))().remove].forEach((each) => each()),
 assigned: () => (new ByPrototype().remove(), ByPrototype.wipe(), new ByConstructor().remove()),
 overMixin: () => new OverMixin().open(),
 again: () => new Again().remove(), mixinOfClass: () => new (Soft(Whole))().open(),
    getter: () => new BySetter().path, permitted: () => new Permitted().remove(),
    unguarded: () => (new (Soft(Files))().open(), new (Soft(Object))().remove(), new (Soft(Permitted))().remove()),
  });`;

const OF_OVERRIDES = [
  ..."static field setter mixin mixinStatic alias".split(" ").map((name) => `${name}: admin`),
  "detached: admin admin admin admin",
  "assigned: admin admin admin",
  "overMixin: staff",
  ...["again: owner", "mixinOfClass: staff", "getter: open", "permitted: open", "unguarded: open"],
];

const MEMOIZE = `const memoize = (run: Function): any => { let kept: unknown; return function (this: unknown) { return (kept ??= run.call(this)); }; };
  const all = (type: any, _?: unknown) => { type.prototype.byClass = memoize(type.prototype.byClass); };`;

const DECORATORS = {
  standard: `${MEMOIZE}
    const once = (code: any, _: unknown) => memoize(code);
    const perObject = (code: any, context: ClassMethodDecoratorContext<any>) => context.addInitializer(function () { this[context.name] = memoize(code); });
    const field = (_: unknown, __: unknown) => (code: any) => memoize(code);
    const note = (code: unknown, _: unknown) => void noted.push(code);`,
  legacy: `${MEMOIZE}
    const once = (_: unknown, __: unknown, descriptor: PropertyDescriptor) => { const part = descriptor.get ? "get" : "value"; descriptor[part] = memoize(descriptor[part]); };
    const perObject = (_: unknown, key: string, { value }: PropertyDescriptor): PropertyDescriptor => ({
      get() { return Object.defineProperty(this as any, key, { value: memoize(value), configurable: true })[key]; },
    });
    const field = (_: unknown, __: unknown) => {};
    const note = (_: unknown, __: unknown, { value }: PropertyDescriptor) => void noted.push(value);`,
};

const decorated = (kind) => `const noted: unknown[] = []; ${DECORATORS[kind]}
  const tools = { once };
  class Base { @once inherited() { return 1; } }
  @all @Authorized("staff") class Reports extends Base {
    @Authorized("admin") @once above() { return 1; }
    @tools.once @Authorized("admin") below() { return 1; }
    @once get total() { return 1; }
    @perObject each() { return 1; }
    @field held = () => 1;
    byClass() { return 1; }
    @note route() {}
  }
  const reports = new Reports();
  const calls = { above: () => reports.above(), below: () => reports.below(), total: () => reports.total,
    each: () => reports.each(), held: () => reports.held(), byClass: () => reports.byClass() };
  await asks(calls);
  reports.inherited();
  await asks({ ...calls, inherited: () => reports.inherited() });
  console.log(noted[0] === Reports.prototype.route);`;

const ONCE_EACH = [
  "above: admin staff",
  "below: admin staff",
  "total: staff",
  "each: staff",
  "held: staff",
  "byClass: staff",
];
const OF_DECORATED = [...ONCE_EACH, ...ONCE_EACH, "inherited: staff", "true"];

describe("@Authorized", () => {
  for (const [kind, isLegacy] of KINDS) {
    const cases = {
      "on a class covers each public member that runs code": [CLASS, OF_CLASS],
      "covers an override however it is written": [OVERRIDES, OF_OVERRIDES],
      "is asked once, before the wrapper of another decorator": [decorated(kind), OF_DECORATED],
    };
    for (const [name, [code, expected]] of Object.entries(cases))
      it(`${name}, with ${kind} decorators`, async () => {
        expect(weaveFiles(program(code), settingsFor(isLegacy)).messages).to.deep.equal([]);
        expect(await outputOf(program(code), settingsFor(isLegacy))).to.deep.equal(expected);
      });
    for (const typescript of Object.keys(toolchains).filter((version) => version !== "5.9"))
      it(`does all that on TypeScript ${typescript}, with ${kind} decorators`, async () => {
        const files = Object.values(cases).map(([code], index) => [`src/case${index}.ts`, `${PRELUDE}\n${code}`]);
        const main = files.map((_, index) => `await import("./case${index}.js");`).join("\n");
        const project = Scratch.with(
          { ...Object.fromEntries(files), "src/console.d.ts": "", "src/main.ts": `${main} export {};` },
          { ...settingsFor(isLegacy), typescript },
        );
        expect(await project.weave()).to.include({ status: 0, output: "" });
        expect(await project.run()).to.deep.equal(Object.values(cases).flatMap(([, expected]) => expected));
      });
  }

  it("reaches the heirs and mixins of a library's class", async () => {
    const source = `${IMPORTS} export class Files { @Authorized("admin") @Validated({ "~standard": { version: 1, vendor: "", validate: (size) => ({ value: Number(size) * 2 }) } })
      remove(size: number) { console.log(size); }
      @Authorized("admin") purge() {} }`;
    const library = Scratch.with(
      {
        "package.json": { name: "files", type: "module", exports: "./dist/index.js" },
        "src/console.d.ts": "",
        "src/index.ts": source,
      },
      { ...node, compilerOptions: { types: ["node"], declaration: true } },
    );
    expect(await library.weave()).to.include({ status: 0, output: "" });
    const installed = under("node_modules/files", {
      "package.json": library.read("package.json"),
      ...under("dist", library.readAll("dist")),
    });
    const code = `import { Files } from "files";
      class Heir extends Files { override remove(size: number) { super.remove(size); } }
      const Soft = <Base extends new (...args: any[]) => object>(base: Base) => class extends base { purge() {} };
      await asks({ heir: () => new Heir().remove(1), mixin: () => new (Soft(Files))().purge() });`;
    expect(await outputOf(program(code, installed), node)).to.deep.equal(["2", "heir: admin", "mixin: admin"]);
    const dropsSchema = weaveFiles(program(code.replaceAll("purge", "remove"), installed), node);
    expect(dropsSchema.messages[0]).to.include("@Validated cannot take effect on Soft.remove");
  });
});

describe("guards among other advice and tools", () => {
  const observer = `import { Around, Aspect, type ProceedingJoinPoint } from "aspect-weaver";
    @Aspect() export class Observer {
      @Around("within(src/main.ts) && (execution(* *(..)) || callback(*) || call(* *(..)) || call(*.new(..)) || get(*) || set(*))")
      observe(jp: ProceedingJoinPoint): unknown { return jp.proceed(); }
    }`;

  for (const [name, code, expected] of [
    ["a class", CLASS, OF_CLASS],
    ["overrides", OVERRIDES, OF_OVERRIDES],
  ])
    it(`hold for ${name} under advice at every join point`, async () => {
      expect(await outputOf(program(code, { "src/observer.ts": observer }), node)).to.deep.equal(expected);
    });

  it("show in explain, the lock and the report", async () => {
    const main = `${IMPORTS.replace("\n", "")} const purge = () => {};
      class Crud { remove() {} }
      @Authorized("admin") export class Users extends Crud {
        named = purge;
      }`;
    const project = Scratch.with({ "src/main.ts": main });
    expect((await project.command("explain", "src/main.ts:2")).output).to.contain("Guard.authorize");
    expect((await project.command("explain", "src/main.ts:4")).output).to.match(
      /execution\(Users\.named\(\): void\)\s+Runs in this order:\s+1\. around Guard\.authorize/,
    );
    await project.command("lint", "--update-lock");
    expect(JSON.parse(project.read("weaver.lock")).advice["aspect-weaver: around Guard.authorize"]).to.deep.equal([
      "src/main.ts: method-execution Crud.remove [with runtime test]",
      "src/main.ts: method-execution Users.named",
    ]);
    expect(await project.command("report", "--out", "report.html")).to.include({ status: 0 });
    expect(project.read("report.html")).to.contain("Users.named");
  });

  for (const typescript of ["5.9", "7"])
    it(`are woven in a warm build as in a clean one, on TypeScript ${typescript}`, async () => {
      const base = (body) => `${IMPORTS} export function pad() {${body}}
        export class Crud { remove() {} @Authorized("admin") wipe() {} }`;
      const heir = (marker, body) => `${IMPORTS} import { Crud } from "./base.js";
        ${marker} export class Users extends Crud { override wipe() { ${body} } }`;
      const project = Scratch.with(
        { "src/base.ts": base(""), "src/heir.ts": heir("", "") },
        { typescript, compilerOptions: { incremental: true } },
      );
      const edits = [
        { "src/heir.ts": heir("", "super.wipe();") },
        { "src/base.ts": base("\n") },
        { "src/base.ts": base("\n\n") },
        { "src/heir.ts": heir('@Authorized("staff")', "super.wipe();") },
        { "src/base.ts": base("") },
      ];
      await project.weave();
      for (const edit of edits) {
        expect(await project.write(edit).weave()).to.include({ status: 0, output: "" });
        const clean = Scratch.with(
          { "src/base.ts": project.read("src/base.ts"), "src/heir.ts": project.read("src/heir.ts") },
          { typescript },
        );
        await clean.weave();
        expect(project.readAll("dist")).to.deep.equal(clean.readAll("dist"));
      }
    });
});

describe("what cannot be guarded", () => {
  const files = `${IMPORTS} export class Files { @Authorized("admin") remove() {} @Validated({} as never) resize(size: number) {} } export class Plain { list() {} }`;
  const generated = (code) => ({
    "src/generated/all.ts": `import { Files } from "../files.js"; ${code}`,
    "weaver.config.json": { exclude: ["src/generated"] },
  });
  const cases = {
    "a library's method": [
      `import { EventEmitter } from "node:events"; @Authorized() class Users extends EventEmitter {}`,
      /Users\.on\b.*@PermitAll\(EventEmitter\)/s,
    ],
    "a built-in method": [`@Authorized() class Users extends Map {}`, /Users\.clear/],
    "an override in an excluded file": [
      "",
      /Generated\.remove.*excluded/s,
      generated("export class Generated extends Files { override remove() {} }"),
    ],
    "a validated override in an excluded file": [
      "",
      /@Validated.*Generated\.resize.*excluded/s,
      generated("export class Generated extends Files { override resize() {} }"),
    ],
    "a mixin in an excluded file": [
      "",
      /Soft\.remove.*excluded/s,
      generated("export const Soft = (base: any) => class extends base { remove() {} };"),
    ],
    "a base class in an excluded file": [
      `import { Base } from "./generated/all.js"; @Authorized() class Users extends Base {}`,
      /Users\.list.*excluded/s,
      generated("export class Base { list() {} }"),
    ],
    "an override under @noweave": [
      `class Quiet extends Files {\n/** @noweave */\noverride remove() {} }`,
      /Quiet\.remove.*@noweave/s,
    ],
    "a base that is only a value": [
      `const Base: new () => object = Plain; @Authorized() class Users extends Base {}`,
      /what Users inherits/,
    ],
    'a function under "use cache"': [
      `export const load = marked(Authorized(), async () => { "use cache"; });`,
      /on load.*use cache/s,
    ],
    "a member that a constructor's proxy may supply": [
      `@Authorized() class Users { declare purge: () => void; list() {} constructor() { return new Proxy(this, {}); } }`,
      /Users\.purge.*returns another object/s,
    ],
    "a default that is computed from an unvalidated argument": [
      `class Till {
        @Validated(times(100)) pay(amount: number, limit = amount) {}
        @Validated(times(100)) shown(amount: number, format = (amount: number) => amount.toFixed()) {}
        @Validated(times(100), times(100)) both(amount: number, limit = amount) {}
        @Validated(undefined, undefined, times(100)) other(id: number, copy = id, amount = 1) {}
      }`,
      /@Validated.* on pay.*default of limit is computed from amount/s,
    ],
    "a class that permits nothing in particular": [`@PermitAll() class Users extends Files {}`, /@PermitAll\(Base\)/],
  };
  for (const [name, [code, message, more]] of Object.entries(cases))
    it(`fails the build for ${name}`, () => {
      const { messages, weaving } = weaveFiles(
        program(`import { Files, Plain } from "./files.js"; ${code}`, { "src/files.ts": files, ...more }),
        node,
      );
      expect(messages).to.have.lengthOf(1);
      expect(messages[0]).to.match(message);
      expect(weaving.hasErrors).to.equal(true);
    });

  it("does not include data, or what is private", () => {
    const code = `@Authorized() class Failure extends Error { data: any = {}; constructor(private load: () => void, public id: string) { super(); } list() {} }`;
    expect(weaveFiles(program(code), node).messages).to.deep.equal([]);
  });
});

describe("a marker that is declared for executions", () => {
  const weaveWith = (marker, pointcut) =>
    weaveFiles(
      program("", {
        "src/admin.ts": `const audited = <F>(work: F) => work;
          async function erase() {}
          export async function deleteUser() {}
          export const deleteOrder = audited(async () => {});
          export const deleteAlias = deleteUser;
          export const deleteCount = [1].map((each) => each);
          export class Store { deleteRow = erase.bind(null); deleteLate; constructor() { this.deleteLate = audited(erase); } }
          export const { taken: deleteTaken } = { taken: erase };`,
        "src/policies.ts": `import { Aspect, DeclareAnnotation } from "aspect-weaver";
          import { Authorized } from "aspect-weaver/aspects/guard";
          import { Transactional } from "aspect-weaver/aspects/transaction";
          @Aspect() export class Policies { @DeclareAnnotation("${pointcut}") static readonly all = ${marker}(); }`,
      }),
      node,
    );
  const POINTCUT = "execution(public async delete*)";

  it("names each function value that fits, and that it would leave open", () => {
    const { messages, weaving } = weaveWith("Authorized", POINTCUT);
    expect(messages.map((message) => /take effect on (\w+)/.exec(message)?.[1])).to.deep.equal([
      "deleteOrder",
      "deleteRow",
      "deleteLate",
      "deleteTaken",
    ]);
    expect(weaving.hasErrors).to.equal(true);
    for (const hint of [/ (\|\| .*)/, / (&& !.*)/]) {
      const added = messages.map((message) => hint.exec(message)[1]).join(" ");
      expect(weaveWith("Authorized", `${POINTCUT} ${added}`).messages, added).to.deep.equal([]);
    }
  });

  it("warns for any other built-in marker", () => {
    const { rules, weaving } = weaveWith("Transactional", POINTCUT);
    expect(rules).to.deep.equal(Array(4).fill("cannotWeave"));
    expect(weaving.hasErrors).to.equal(false);
  });
});

for (const typescript of ["6", "7"])
  describe(`a declared guard and the exports of a module, on TypeScript ${typescript}`, () => {
    const policies = (pointcut) => `import { Aspect, DeclareAnnotation } from "aspect-weaver";
      import { Authorized } from "aspect-weaver/aspects/guard";
      @Aspect() export class Policies { @DeclareAnnotation(${JSON.stringify(pointcut)}) static readonly all = Authorized(); }`;
    /** Prints the name of each function that lets a caller in. */
    const TRY_ALL = `function tryAll(value: any, name = "") {
        if (typeof value === "object") for (const key of Object.keys(value)) tryAll(value[key], \`\${name} \${key}\`.trim());
        try { if (typeof value === "function") value(), console.log(name); } catch {}
      }`;
    const projectWith = (files, pointcut, settings) =>
      Scratch.with({ ...files, "src/policies.ts": policies(pointcut) }, { typescript, ...settings });
    const namedIn = (output) => [...output.matchAll(/take effect on (\w+)/g)].map(([, name]) => name);
    const IN_FOLDER = "execution(export *) && within(src/actions)";

    const EXPORTS = {
      "src/library.ts": `export function wipe() {} export function deleteImported() {} export const limit = 1;
        export function sendMail() {}
        export const serviceWith = (_: { sendMail(): void }) => ({});`,
      "src/more.ts": `export function deleteAll() {} export default function deleteDefault() {}`,
      "src/actions/admin.ts": `import { marked } from "aspect-weaver";
        import { PermitAll } from "aspect-weaver/aspects/guard";
        import { deleteImported, sendMail, serviceWith } from "../library.js";
        const audited = <F>(work: F) => work;
        const untyped = (work: unknown): any => work;
        function remove() {}
        function deleteListed() {}
        function deleteInObject() {}
        export { remove as deleteOrder, deleteListed, deleteImported };
        export { wipe as deleteUser, limit as deleteLimit } from "../library.js";
        export * from "../more.js";
        export default audited(() => {});
        export const deleteUntyped = untyped(() => {});
        export const users = { deleteInObject };
        export const jobs: Record<string, () => void> = {};
        jobs.deleteAdded = () => {};
        export const service = serviceWith({ sendMail });
        function first() {} function second() {} function third() {}
        export const deleteSteps = [first], deleteByName = new Map([["", second]]), routes = { "delete /users": third };
        function helper() {}
        const deleteTable = { deleteRow: helper };
        export type { helper };
        export const deleteOpen = audited(marked(PermitAll(), () => { throw deleteTable; }));`,
      "src/actions/index.ts": `export * from "./admin.js";`,
      "src/main.ts": `import * as actions from "./actions/admin.js";\n${TRY_ALL}\ntryAll(actions);`,
    };
    const VALUES = [
      "deleteUntyped",
      "deleteInObject",
      "deleteAdded",
      "deleteUser",
      "deleteSteps",
      "deleteByName",
      "delete",
    ];

    for (const [pointcut, named, open] of [
      ["execution(export function delete*)", [...VALUES, "deleteOrder"], ["default"]],
      [IN_FOLDER, [...VALUES, "default", "deleteAll", "deleteImported"], []],
    ])
      it(`names each export that ${pointcut} fits and would leave open`, async () => {
        const { status, output } = await projectWith(EXPORTS, pointcut).weave();
        expect(status).to.equal(1);
        expect(namedIn(output)).to.have.members(named);
        const hinted = projectWith(EXPORTS, [pointcut, ...output.match(/\|\| .*/g)].join(" "));
        expect(await hinted.weave()).to.include({ status: 0, output: "" });
        expect(await hinted.run()).to.deep.equal(open);
      });

    it("gives hints that change nothing in other files", async () => {
      const files = {
        "src/make.ts": `export const audited = <F>(work: F) => work; export const action = (name: string) => () => name;`,
        "src/actions/[id]/(open)/route.ts": `import { action, audited } from "../../../make.js";
          export const GET = audited(() => {});
          export const POST = action("post");`,
        "src/actions/route.ts": `export function GET() {}`,
        "src/main.ts": `import * as health from "./actions/[id]/(open)/route.js"; import * as users from "./actions/route.js";
          ${TRY_ALL}\ntryAll({ health, users });`,
      };
      const { output } = await projectWith(files, IN_FOLDER).weave();
      expect(namedIn(output)).to.deep.equal(["GET", "POST"]);
      expect(output.match(/\|\| .*/g)).to.have.length(1);
      const hinted = projectWith(files, [IN_FOLDER, ...output.match(/&& !.*/g)].join(" "));
      expect(await hinted.weave()).to.include({ status: 0, output: "" });
      expect(await hinted.run()).to.deep.equal(["health GET", "health POST"]);
    });

    it("guards what a CommonJS module exports", async () => {
      const modules = {
        "listed.js": "function remove() {} function wipe() {} module.exports = { remove, erase: wipe };",
        "added.js": "function remove() {} exports.remove = remove; module.exports.wipe = () => {};",
        "copied.js": "function remove() {} Object.assign(module.exports, { remove });",
        "whole.js": "module.exports = function () {};",
        "object.js": "const controller = {}; controller.remove = () => {}; module.exports = controller;",
        "typed.ts": "function remove() {} export = { remove };",
      };
      const requires = Object.keys(modules).map((name) => `require("./actions/${name.slice(0, -3)}")`);
      const files = {
        ...Object.fromEntries(Object.entries(modules).map(([name, text]) => [`src/actions/${name}`, text])),
        "src/main.ts": `declare const require: any;\n${TRY_ALL}\ntryAll([${requires}, () => {}]); export {};`,
      };
      const project = projectWith(files, IN_FOLDER, { type: "commonjs", compilerOptions: { allowJs: true } });
      expect(await project.weave()).to.include({ status: 0, output: "" });
      expect(await project.run()).to.deep.equal([`${requires.length}`]);
    });
  });

describe("an inherited marker", () => {
  const code = `class Payments {
      @Validated(times(100)) charge(amount: number, depth = 0): void { console.log(amount); if (depth > 0) this.charge(1); }
      @Validated(times(100)) async send(amount: number) { console.log(amount); }
      @Validated(times(100)) *stream(amount: number) { yield amount; }
      @Validated(times(100)) static refund(amount: number) { console.log(amount); }
      @Validated(times(100)) set limit(amount: number) { console.log(amount); }
      @Validated(times(100)) own(amount: number) { console.log(amount); }
      @Authorized("admin") get total() { return 1; }
    }
    class Audited extends Payments {
      override charge(amount: number, depth = 0) { super.charge(amount, depth); }
      override async send(amount: number) { await null; await [amount].map((each) => super.send(each))[0]; }
      override *stream(amount: number) { yield* super.stream(amount); }
      static override refund(amount: number) { super.refund.call(this, amount); }
      override set limit(amount: number) { super.limit = amount; }
      @Validated(times(2)) override own(amount: number) { super.own(amount); }
      override get total() { return super.total.toString().length; }
      other() { super.charge(7); }
    }
    class Last extends Audited { override charge(amount: number, depth = 0) { super.charge(amount, depth); } }
    const last = new Last();
    last.charge(5, 1), await last.send(5), console.log(...last.stream(5)), Last.refund(5), (last.limit = 5), last.own(5), last.other();
    await asks({ total: () => last.total });`;

  for (const target of ["es2022", "es2017"])
    it(`applies once to a call that goes on through super, for ${target}`, async () => {
      const settings = { ...node, compilerOptions: { types: ["node"], target } };
      expect(await outputOf(program(code), settings)).to.deep.equal([
        ..."500 100 500 500 500 500 1000 700".split(" "),
        "total: admin",
      ]);
    });
});

describe("@Validated", () => {
  it("checks each value of a rest parameter, and a function that a field names", async () => {
    const code = `const show = (...all: unknown[]) => console.log(all.join());
      class Sums { @Validated(undefined, times(2)) add(name: string, ...all: unknown[]) { show(name, ...all); } @Validated(times(3)) named = show; }
      const sums = new Sums();
      sums.add("none"), sums.add("some", 1, 2, 3), sums.named(1);
      try { sums.add("bad", 1, "2"); } catch (error) { console.log(String(error)); }`;
    const [none, some, named, bad] = await outputOf(program(code), node);
    expect([none, some, named]).to.deep.equal(["none", "some,2,4,6", "3"]);
    expect(bad).to.match(/^ValidationError.*no number/);
  });
});
