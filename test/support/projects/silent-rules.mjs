// Programs for the lint rules that find checks which check nothing. Each has many cases, one to a line.

/** A pointcut, and what the warning says of it. One that stands alone gets no warning. */
export const BUILD_RULES = [
  [
    "call(* Repo.fnid(..))",
    /Repo\.fnid, but there is no such method.*\n.*Did you mean Repo\.find \(src\/db\/repo\.ts:3\)/,
  ],
  ["call(* Repo.find(..)) || call(* Repo.obliterate(..))", /Repo\.obliterate.*\n.*SuppressWeaveWarnings/],
  ["call(* Repo.find(..)) && !withincode(* UserController.shwo(..))", /Did you mean UserController\.show/],
  ["call(* Repo.show(..))", /Repo\.show, but/],
  ["call(* Repo.fnid*(..))", /Did you mean Repo\.find/],
  ["call(* Repo.fetch*(..))", /Repo\.fetch\*, but/],
  ["call(* Repo.find())", /Repo\.find with no parameters.*\n.*has 1\. For any parameters, write find\(\.\.\)/],
  ["call(* Base+.fnid(..))", /Did you mean Repo\.find/],
  ["call(* *Controller.sohw(..))", /Did you mean UserController\.show/],
  ["call(* *.obliterate(..))", /obliterate, but there is no such function or method/],
  ["call(* conect(..))", /Did you mean repo\.connect/],
  ["call(* repo.conect(..))", /Did you mean repo\.connect/],
  ["call(* api.users.lsit(..))", /Did you mean users\.list/],
  ['call(* "src/db/**".conect(..))', /Did you mean repo\.connect/],
  ["call(* console.lgo(..))", /Did you mean Console\.log\?/],
  ["call(* Date.nwo())", /Did you mean DateConstructor\.now\?/],
  ['call(* "driver".qeury(..))', /Did you mean Pool\.query\?/],
  ["call(* eval(..))"],
  ["execution(* Repo.svae(..))", /Did you mean Base\.save/],
  ["set(* Repo.cuont)", /no such field.*\n.*Did you mean Repo\.count/],
  ["get(* Repo.size)", /is an accessor\. Write: call\(Repo\.size\)/],
  ["misspelt()", /^weaver\.config\.json.*Repo\.fidn/],
  ['call(* *(..)) && within("src/wbe/**")', /matches no file and no package.*\n.*Did you mean "src\/web\/\*\*"/],
  ['call(* *(..)) && within("web")', /Did you mean "src\/web"/],
  ['call(* *(..)) && within("src/**/*.controler.ts")', /controler\.ts", which matches no file/],
  ['call(* Repo.find(..)) && !within("src/wbe/**")', /Did you mean "src\/web\/\*\*"/],
  ['call(* "drivre".*(..))', /Did you mean "driver"/],
  ["call(* *(..)) && within(*Contoller)", /Did you mean \*Controller\?/],
  ["call(* *(..)) && within(wbe..*)", /Did you mean web\.\.\*\?/],
  ["call(* *(..)) && within(src.billing..*)", /src\.billing\.\.\*, which matches no type and no module/],
  ["call(* Rpeo.find(..))", /no match for this type name: Rpeo/],
  ["call(* *(..)) && @annotation(intrenal)", /no match for this type name: intrenal/],
  ["call(* Repo.find(..)) || call(* Repo.find(string)) || call(* Repo.fi*(..))"],
  ["call(* Repo.save(..)) || call(* Repo.open(..)) || call(* Repo.make(..)) || call(* Repo.size())"],
  ["call(* Base+.find(..)) || call(* Finder.find(..)) || call(* *Controller.show(..))"],
  ["call(* Repo.toString()) || call(* Store.query(..)) || call(* Store.release())"],
  ["call(Repo.new(..)) || get(* Repo.count) || set(* Repo.table) || call(* Repo.onChange(..))"],
  ["call(* connect(..)) || call(* repo.connect(..)) || call(* db..*.connect(..)) || call(* api.users.list())"],
  ["call(* api.connect()) || call(* Tools.tidy()) || call(* Picked.find(..))"],
  ["call(* console.log(..)) || call(* Date.now()) || call(* Math.random()) || call(* JSON.parse(..))"],
  ["call(* parseInt(..)) || call(* Promise.all(..)) || call(* Array.push(..)) || call(* *.padStart(..))"],
  [
    'call(* "driver".query(..)) || call(* "driver".createPool(..)) || call(* Pool.query(..)) || call(* driver..*.*(..))',
  ],
  ['call(* "unused".anything(..)) || call(* "node:fs".*Sync(..)) || call(* "ambient".boot())'],
  ['call(* Repo.find(..)) && (within("src/web") || within("./src/db/repo") || within("scripts/**"))'],
  ['call(* Repo.find(..)) && !within("src/**/*.test.ts") && !withincode(* Repo.test*(..))'],
  ["execution(* Repo.delete*(..)) || call(* *Legacy(..)) || within(*Gateway) || call(* *Gateway.send(..))"],
  ["call(* done()) && within(web..*) && within(*Worker)"],
];

export const buildRulesProgram = {
  "weaver.config.json": { pointcuts: { misspelt: "call(* Repo.fidn(..))" } },
  "node_modules/driver/package.json": { name: "driver", types: "index.d.ts" },
  "node_modules/driver/index.d.ts":
    "export declare class Pool { query(): void; release(): void }\nexport declare function createPool(): Pool;",
  "node_modules/unused/package.json": { name: "unused" },
  "scripts/seed.ts": "export {};",
  "src/ambient.d.ts": 'declare module "ambient" { export function boot(): void }',
  "src/db/repo.ts": `import { Pool } from "driver";
export class Base { save() {} static open() {} }
export class Repo extends Base implements Finder { find(id: string) {}
  count = 0; onChange?: () => void; get size() { return 0; } static make() {}
  constructor(readonly table: string) { super(); }
}
export interface Finder { find(id: string): void }
export type Picked = Pick<Repo, "find">;
export class Store extends Pool {}
export function connect() {}
export const api = { connect, users: { list() {} } };
export namespace Tools { export function tidy() {} }`,
  "src/web/user.controller.ts": "export class UserController { show(done: () => void) { done(); } }",
  "src/rules.ts": [
    'import { Aspect, DeclareWarning } from "aspect-weaver"; @Aspect() export class Rules {',
    ...BUILD_RULES.map(([pointcut], index) => `@DeclareWarning('${pointcut}') static readonly rule${index} = "No";`),
    "}",
  ].join("\n"),
};

/** The parameters of a function, the body of around advice on it, and what the warning says. */
export const PROCEEDS = [
  ["n: number", 'jp.proceed("text")', /Argument 1 has the type "text", but .* takes number for "n"/],
  ["id: string, n: number", 'jp.proceed(1, "a")', /Argument 1 has the type 1/],
  ["n: number, m: number", "jp.proceed(`${n()}`, ...jp.args.slice(1))", /has the type string/],
  ["...all: number[]", "jp.proceed(1, 2, true)", /Argument 3 has the type true/],
  ["n: number", "jp.proceed(1, 2)", /It passes 2, but .* takes 1/],
  ["n: number", "jp.proceed(jp.args)", /has the type readonly unknown\[\]/],
  ["n: number", "jp.proceed(undefined)", /has the type undefined/],
  ["n: number", "jp.proceed(Promise.resolve(1))", /has the type Promise<number>/],
  ['mode: "a" | "b"', 'jp.proceed("c")', /has the type "c"/],
  ["user: User", 'jp.proceed("ann")', /takes User/],
  ["user: User", "jp.proceed({ id: 1 })", /takes User/],
  ["user: User", 'jp.proceed({ id: "1", mode: "a" })', /takes User/],
  ["users: User[]", "jp.proceed([1])", /takes User\[\]/],
  ["run: () => void", "jp.proceed({})"],
  ["run: () => void", "jp.proceed(1)", /takes \(\) => void/],
  ["n: number", 'const { proceed } = jp; proceed("text")', /has the type "text"/],
  ["n: number", 'if (n() > 0) jp.proceed("text")', /has the type "text"/],
  ["n: number", "jp.proceed(); jp.proceed(2); jp.proceed(...jp.args); jp.proceed(jp.args[0]); jp.proceed(1 as any)"],
  ["n = 1, s?: string", "jp.proceed(undefined, undefined)"],
  ["n: number", "jp.proceed(n() > 0 ? 1 : undefined)"],
  ["user: User", 'jp.proceed({ id: 1, mode: "a", extra: true }); jp.proceed({ ...(jp.args[0] as User), mode: "b" })'],
  ["pair: [number, string], none: User[]", 'jp.proceed([1, "a"], [])'],
  ['id: string & { brand: "id" }, level: Level', 'jp.proceed("a", 1)'],
  ["value: T, box: { value: T }, all: Iterable<T>, run: (value: T) => T", "jp.proceed(1, { value: 1 }, [1], n)"],
  ["value: object, some: {}, list: Map<string, T>", "jp.proceed([], 1, new Map<string, number>())"],
  ["n: number", 'const [first] = jp.args; if (typeof first === "string") jp.proceed(first.trim())'],
  ["n: number", 'if (jp.signature.name !== "other") return; jp.proceed("text")'],
  ["n: number", '[{ proceed(text: string) {} }].forEach((jp) => jp.proceed("text"))'],
];

export const proceedsProgram = {
  "src/proceeds.ts": [
    'import { Around, Aspect, type ProceedingJoinPoint } from "aspect-weaver"; @Aspect() export class Swap {',
    ...PROCEEDS.map(
      ([, body], index) =>
        `@Around("execution(* take${index}(..))") a${index}(jp: ProceedingJoinPoint): void { ${body}; }`,
    ),
    '} interface User { id: number; mode: "a" | "b"; note?: string } enum Level { Low, High } const n = (): number => 1;',
    ...PROCEEDS.map(([parameters], index) => `function take${index}<T>(${parameters}): void {}`),
  ].join("\n"),
};

const TO_STRING = 'toString() { return "money"; }';
const TO_JSON = "toJSON() { return 1; }";
const VALUE_OF = "valueOf() { return 1; }";

/** What becomes of the program, the members of a class, the body of advice on all of them, and other advice. */
export const CONVERSIONS = [
  ["overflows", TO_STRING, "`${jp.this}`"],
  ["overflows", TO_STRING, '"on " + jp.target'],
  ["overflows", TO_STRING, "String(jp.this as object)"],
  ["overflows", TO_STRING, "`${self}`", { pointcut: "&& this(self)", parameter: "self: unknown" }],
  ["overflows", VALUE_OF, '"on " + jp.this'],
  ["overflows", VALUE_OF, "Number(jp.this)"],
  ["overflows", "[Symbol.toPrimitive]() { return 1; }", "`${jp.this}`"],
  ["overflows", TO_JSON, "JSON.stringify(jp.this)"],
  ["ends", `${VALUE_OF} ${TO_STRING}`, '"on " + jp.this', { pointcut: "&& !execution(valueOf)" }],
  ["ends", `static ${TO_STRING}`, "`${jp.this}`"],
  ["ends", TO_STRING, "`${other}`", { pointcut: "&& args(other)", parameter: "other: unknown" }],
  ["ends", TO_STRING, "if (jp.args.length === 0) return; `${jp.this}`"],
  ["ends", TO_STRING, "jp.args.map(String).join() + `${jp.args[0] as CLASS}`"],
  ["ends", TO_JSON, "JSON.stringify(jp.args)"],
  ["ends", TO_STRING, "`${result}`", { returning: true }],
  ["ends", TO_STRING, "`${jp} ${jp.signature.name}`; JSON.stringify(jp.this); String.raw`${jp.kind}`"],
  ["ends", TO_STRING, "((...all: unknown[]) => all)`${jp.this}`"],
  ["ends", TO_JSON, "`${jp.this}`"],
  ["ends", VALUE_OF, "`${jp.this}`"],
  ["ends", "get total() { return 1; }", "JSON.stringify(jp.this)"],
  ["ends", TO_STRING, 'const self = jp.this; typeof self === "object" ? "object" : String(self)'],
  ["ends", TO_STRING, 'const self = jp.this; if (typeof self === "string") `${self}`'],
  ["ends", TO_STRING, 'if (jp.signature.name !== "toString") `${jp.this}`'],
  ["ends", TO_STRING, "`${jp.this}`", { pointcut: "&& !execution(* *.toString(..))" }],
];

/** `guards` adds to the pointcut of each case. The program prints what becomes of each. */
export function conversionsProgram(guards = []) {
  const advice = CONVERSIONS.map(([, , body, { pointcut = "", parameter = "", returning } = {}], index) => {
    const text = `"execution(* Money${index}.*(..)) ${pointcut} ${guards[index] ?? ""}"`;
    const [decorator, last] = returning
      ? [`@AfterReturning({ pointcut: ${text}, returning: "result" })`, "result: unknown"]
      : [`@Before(${text})`, parameter];
    return `${decorator} a${index}(jp: JoinPoint, ${last}) { ${body.replaceAll("CLASS", `Money${index}`)}; }`;
  });
  return {
    "src/main.ts": [
      'import { AfterReturning, Aspect, Before, type JoinPoint } from "aspect-weaver"; @Aspect() export class Log {',
      ...advice,
      "}",
      "function attempt(money: { add(other: any): unknown }) {",
      '  try { money.add(money); console.log("ends"); }',
      '  catch (error) { console.log(error instanceof RangeError ? "overflows" : error); }',
      "}",
      ...CONVERSIONS.map(
        ([, members], index) => `class Money${index} { ${members} add(other: Money${index}) { return other; } }`,
      ),
      ...CONVERSIONS.map((_, index) => `attempt(new Money${index}());`),
    ].join("\n"),
  };
}
