// To pass over a file or a call by its text never loses a join point, however the name gets there.
import { expect } from "chai";
import fc from "fast-check";
import { weaveFiles } from "../support/in-process.mjs";
import { scale, seed } from "../support/random/chance.mjs";

/** Each declares something named `save`, or something that is reached as one. None of the others spells the name. */
const LIBRARY = {
  "src/keys.ts": `export const KEY = "save"; export enum Keys { Main = "save" } export const table = { main: "save" } as const;
    export declare const fromType: keyof { save: 1 };`,
  "src/store.ts": `export function save() {} export default save;
    export class Base { save() {} } export class Gauge { get save() { return 1; } }
    export interface Saves { save(): void } export namespace Tools { export function save() {} }
    export const hooks: { save?: () => void } = {};`,
  "src/barrel.ts": `export { save as keep, save /* old */ as hold, save // old
    as stash, save as "a name", default as whole } from "./store.js"; export * as all from "./store.js";`,
  "src/second.ts": `export { keep as retain } from "./barrel.js"; import { Tools } from "./store.js"; export import tool = Tools.save;`,
};

const HEAD = `import { KEY, Keys, table, fromType } from "./keys.js";
import anyName, { Base, Gauge, hooks } from "./store.js";
import * as barrel from "./barrel.js";
import { keep, hold, stash, whole, all, "a name" as quoted } from "./barrel.js";
import { retain as again, tool } from "./second.js";`;

const gaps = fc.constantFrom("", " ", "\n", " /* a */ ", " // a\n");
const keys = fc.constantFrom("KEY", "Keys.Main", "table.main", "fromType", "(KEY)", 'table["main"]');
const spellings = fc.constantFrom("\\u0073ave", "s\\u{61}ve", '"s\\x61ve"', '"s\\ave"', "'sa\\\nve'");
const values = fc.constantFrom(
  "() => {}",
  "function () {}",
  "async\n? () => {} : null",
  "(() => {})",
  "value ?? (() => {})",
  "value => value",
);
const computed = fc.tuple(keys, gaps).map(([key, gap]) => `[${key}]${gap}`);
const names = fc.oneof(computed, spellings);

const declarations = fc.oneof(
  names.map((name) => `class Own { ${name}() {} }`),
  names.map((name) => `class Own extends Base { ${name}<T>() {} }`),
  names.map((name) => `const own = { *${name}() {} };`),
  fc.tuple(names, gaps, values).map(([name, gap, value]) => `const own = { ${name}:${gap}${value}, other: 1 };`),
  fc.tuple(names, gaps, values).map(([name, gap, value]) => `class Own { ${name}=${gap}${value}\nother = 1 }`),
  fc.tuple(names, gaps).map(([name, gap]) => `class Own { ${name}: Function${gap}= () => {}; }`),
  fc.tuple(computed, fc.constantFrom("=", "??=", "||="), values).map((parts) => `hooks${parts.join(" ")};`),
);
const calls = fc.oneof(
  fc
    .constantFrom("keep", "hold", "stash", "whole", "quoted", "again", "tool", "anyName", "barrel.keep", "all.default")
    .map((name) => `${name}();`),
  fc.constantFrom('barrel["a name"]();', "new Base().\\u0073ave();"),
  computed.map((key) => `new Base()${key}();`),
  computed.map((key) => `void new Gauge()${key};`),
);
const comments = fc.constantFrom("", "/**\n * [a](b)\n */\n", "const text = `\n/**\n`;\n");

describe("a search by name", () => {
  it("finds each join point that a search for all of them has under that name", () => {
    const drawn = fc.sample(fc.tuple(comments, fc.oneof(declarations, calls)), {
      seed,
      numRuns: Math.ceil(300 * scale),
    });
    const files = drawn.map(([comment, code], index) => [
      `src/case${index}.ts`,
      `${HEAD}\ndeclare const value: any, async: any;\n${comment}${code}\n/* end\n */`,
    ]);
    const aspect = `import { Aspect, Before } from "aspect-weaver";
      @Aspect() export class Watch { @Before("execution(*.save) || call(*.save)") note() {} }`;
    const plain = { "src/plain.ts": "export const list = [1].map((item) => item);\nexport function load() {}" };
    const { plan } = weaveFiles(
      { ...LIBRARY, ...plain, ...Object.fromEntries(files), "src/watch.ts": aspect },
      { typeCheck: false },
    ).weaving;
    const cases = plan.project.units.filter(({ path }) => path.includes("case"));
    const textsOf = (shadows) =>
      shadows
        .filter(({ unit }) => cases.includes(unit))
        .map(({ unit }) => unit.text.slice(HEAD.length))
        .sort();
    const all = cases.flatMap((unit) =>
      ["method-execution", "method-call"].flatMap((kind) => unit.shadows(kind, () => true)),
    );
    const expected = all.filter(({ member }) => member.name === "save");

    expect(expected.length).to.be.above(drawn.length * 0.8);
    expect(textsOf(plan.shadows.map(({ shadow }) => shadow))).to.deep.equal(textsOf(expected));
    const unrelated = plan.project.units.find(({ path }) => path === "src/plain.ts");
    expect(unrelated.mayHave("method-execution", ["save"])).to.equal(false);
  });
});
