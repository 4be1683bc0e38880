// A project in which each of many choices can be made otherwise. An edit changes one choice.
import fc from "fast-check";
import { defaultCompilerOptions } from "../scratch.mjs";

export const compilerOptions = { declaration: true, declarationMap: true, sourceMap: true, pretty: false };

const SERVICES = [0, 1, 2, 3, 4];

/** None of them changes the declarations of its file. */
const BODIES = [
  "void input;",
  "this.count += 1;",
  "new Next().save(1);",
  "new Base().keep();",
  "function inner() { return value(); }\n    inner();",
  "class Local extends Base { save(_: number): void {} }\n    new Local().save(Limit.Most);",
  "[1, 2].map((each) => each + Limit.Most);",
  "try { void value(); } catch { this.count = 0; }",
  "notes.push('saved');",
  "void import('./service0.js');",
  "register(value);",
  "register(() => this.count, new Next().total);",
  "marked(Authorized('clerk'), () => this.count)();",
  "class Guarded extends Next { @Authorized('local') save(_: number): void {} }\n    new Guarded().save(1);",
];

/** For a function outside any class, where no other file can see a call of `marked`. */
const FUNCTION_BODIES = [
  "",
  "register(() => 1);",
  "marked(Team('local'), () => 1)();",
  "marked(Authorized('clerk'), Logged(), () => 1)();",
  "marked(Cached({ name: 'local' }), () => 1)();",
  "marked(Evicts({ name: 'recent' }), () => 1)();",
];

/** For a method that an heir may override. */
const MARKERS = [
  "",
  "@Role('clerk')",
  "@Team('sales')",
  "@Authorized('clerk')",
  "@Logged()",
  "@Cached({ name: 'recent' })",
  "@Evicts({ name: 'recent' })",
];

/** Bodies that decide how other files are woven, although they change no declaration. */
const READ_BODIES = {
  composed: ["return Role(name);", "return Role('lead');", "return Role(`${name} lead`);", "return [Role(name)][0]!;"],
  constructed: ["", "return new Proxy(this, {});"],
};

const COMPILER_OPTIONS = [
  {},
  { experimentalDecorators: true },
  { useDefineForClassFields: false },
  { target: "es2020" },
  { noUnusedParameters: true },
];

const POINTCUTS = [
  "execution(* *.save(..))",
  "execution(* Store.*(..))",
  "execution(number *(..))",
  "execution(* *(..)) && within(Root+)",
  "call(* *.save(..)) || call(* value())",
  "execution(* *.save(number)) || set(* *.count)",
  "execution(* *(..)) || callback()",
  "execution(* *.total()) || handler(*) || execution(* inner())",
  "execution(* *.total()) && this(Store)",
  "execution(* *(..)) && @this(Role)",
  "execution(* *.total()) || passedto(register)",
  "execution(* value()) && cflow(execution(* *.save(..)))",
  "execution(* *.total()) || call(* value()) && cflow(execution(* inner()))",
  "execution(* inner()) || passedto(register) && args(..)",
  "execution(* inner())",
];

const DECLARED = {
  with: "./src/markers.ts#Role",
  pointcut: "execution(Base.keep) || execution(inner)",
  args: ["keeper"],
};

const forServices = (name, values) => Object.fromEntries(SERVICES.map((index) => [name + index, values]));

/** By kind of edit, the values that each choice can have. It starts with the first. */
const CHOICES = {
  body: { ...forServices("body", BODIES), ...forServices("function", FUNCTION_BODIES) },
  signature: forServices("parameter", ["number", "number | string"]),
  baseClass: { ...forServices("extends", ["extends Base", ""]), root: ["extends Root", ""] },
  interface: { ...forServices("implements", ["implements Store", ""]), member: ["", "total(): unknown;"] },
  inferredType: { result: ["1", "'one'", "2"], most: ["3", "4"] },
  marker: { ...forServices("marker", MARKERS), onBase: MARKERS },
  classMarker: forServices("classMarker", ["", "@Role('owner')", "@Authorized('admin')"]),
  readBody: READ_BODIES,
  aspect: {
    pointcut: POINTCUTS,
    reads: ["jp.signature.name", "jp", "jp.args"],
    cycle: ["", 'import "./service3.js";'],
  },
  config: {
    config: [
      undefined,
      { exclude: ["src/service1.ts"] },
      { lint: { adviceDidNotMatch: "error" } },
      { annotate: [DECLARED] },
    ],
  },
  tsconfig: { options: COMPILER_OPTIONS, inherited: COMPILER_OPTIONS, exclude: [[], ["src/extra.ts"]] },
  file: { extra: [false, true], second: [false, true] },
};

/** Each lasts for one edit. */
const MISTAKES = ["const wrong: string = 1; void wrong;", "missing();", "if (", "void super.nothing;"];

const first = Object.values(CHOICES).flatMap((kind) => Object.entries(kind).map(([name, [value]]) => [name, value]));

/** Mostly a file must have been edited before for others to be skipped, so a choice is often changed twice in a row. */
const editsOf = (choices) =>
  fc
    .constantFrom(...Object.keys(choices))
    .chain((name) =>
      fc.array(fc.record({ [name]: fc.constantFrom(...choices[name]) }), { minLength: 1, maxLength: 2 }),
    );

const edits = fc.oneof(
  { weight: 6, arbitrary: editsOf({ body2: BODIES, body3: BODIES }) },
  { weight: 5, arbitrary: editsOf({ function2: FUNCTION_BODIES, function3: FUNCTION_BODIES }) },
  { weight: 1, arbitrary: editsOf({ mistake: MISTAKES }) },
  { weight: 3, arbitrary: editsOf({ pointcut: POINTCUTS.slice(-5) }) },
  // Under some pointcuts, and after an error, no file is skipped. This gets the project out of that state.
  { weight: 3, arbitrary: fc.constant([{ pointcut: POINTCUTS[0], cycle: "", config: undefined }]) },
  ...Object.values(CHOICES).map((choices) => ({ weight: 1, arbitrary: editsOf(choices) })),
);

/** Each step has its edit, and the project's files after it. A file that is absent is undefined. */
export function randomSteps(length, seed) {
  let state = Object.fromEntries(first);
  const steps = [{ change: {}, files: filesOf(state) }];
  // Some edits would choose what is chosen already, so more are drawn than are needed.
  for (const change of fc.sample(fc.noBias(edits), { seed, numRuns: 2 * length + 10 }).flat()) {
    if (steps.length > length || Object.entries(change).every(([name, value]) => state[name] === value)) continue;
    state = { ...state, mistake: "", ...change };
    steps.push({ change, files: filesOf(state) });
  }
  return steps;
}

const BUILT_IN = `import { Cached, Evicts } from "aspect-weaver/aspects/cache";
import { Authorized } from "aspect-weaver/aspects/guard";
import { Logged } from "aspect-weaver/aspects/log";`;

function filesOf(state) {
  // An edit that adds or drops an import skips no file. So `open` and `start` keep most imports and aspects in use.
  const service = (index) => `import { marked } from "aspect-weaver";
${BUILT_IN}
import { Limit, notes, register, type Store } from "./base.js";
import { Base } from "./parent.js";
import { Role, Team } from "./markers.js";
import { Service${(index + 1) % SERVICES.length} as Next } from "./service${(index + 1) % SERVICES.length}.js";
import { value } from "./value.js";

${state[`classMarker${index}`]}
export class Service${index} ${state[`extends${index}`]} ${state[`implements${index}`]} {
  count = 0;
  ${index === 2 || index === 3 ? "@Role('staff') @Authorized('staff') @Logged() @Cached() open() { return 1; }" : ""}
  save(input: ${state[`parameter${index}`]}): void {
    ${state[`body${index}`]}
    ${index === 2 ? state.mistake : ""}
  }
  ${state[`marker${index}`]}
  total() {
    return value();
  }
}

export function start(): void {
  void [notes, Team, Base];
  ${state[`function${index}`]}
}
`;
  const aspect = (name, pointcut, head) => `import { Aspect, Before, type JoinPoint } from "aspect-weaver";
import { notes } from "./base.js";
${head}
@Aspect()
export class ${name} {
  @Before(${JSON.stringify(pointcut)})
  note(jp: JoinPoint): void {
    notes.push(${state.reads});
  }
}
`;
  return {
    ...Object.fromEntries(SERVICES.map((index) => [`src/service${index}.ts`, service(index)])),
    "src/base.ts": `export const notes: unknown[] = [];
export const enum Limit { Most = ${state.most} }
export interface Store { save(input: number): void; ${state.member} }
export function register(..._handlers: (() => unknown)[]): void {}
export class Root {}
`,
    "src/parent.ts": `${BUILT_IN}
import { Root } from "./base.js";
import { Role, Team } from "./markers.js";
export class Base ${state.root} {
  constructor() { ${state.root && "super();"} ${state.constructed} }
  keep(): void {}
  ${state.onBase}
  total(): unknown { return 0; }
}
`,
    "src/markers.ts": `import { annotation } from "aspect-weaver";
export const Role = annotation<[name: string]>({ inherited: true });
export function Team(name: string): ReturnType<typeof Role> {
  ${state.composed}
}
`,
    "src/desk.ts": `${BUILT_IN}
import { Role, Team } from "./markers.js";
export class Desk {
  @Role("porter") open(): void {}
  @Team("front") greet(): void {}
  @Cached({ name: "recent" }) recent(): number { return 1; }
}
`,
    "src/access.ts": `import { Aspect, Before, type Annotation } from "aspect-weaver";
import { Role } from "./markers.js";
@Aspect()
export class Access {
  @Before("@marked(role)")
  check(role: Annotation<typeof Role>): void {
    void role.args;
  }
}
`,
    "src/value.ts": `export function value() {\n  return ${state.result};\n}\n`,
    "src/log.ts": aspect("Log", state.pointcut, state.cycle),
    "src/audit.ts": state.second ? aspect("Audit", "execution(* Service3.*(..))", "") : undefined,
    "src/extra.ts": state.extra ? "export class Extra {\n  save(_: number): void {}\n}\n" : undefined,
    "tsconfig.json": JSON.stringify({
      extends: "./tsconfig.base.json",
      compilerOptions: state.options,
      include: ["src"],
      exclude: state.exclude,
    }),
    "tsconfig.base.json": JSON.stringify({
      compilerOptions: { ...defaultCompilerOptions, ...compilerOptions, ...state.inherited },
    }),
    "weaver.config.json": state.config && JSON.stringify(state.config),
  };
}
