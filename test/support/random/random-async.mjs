// Async programs that pause in every way that the language has. `at(n)` notes each step, and `task(id, work)` starts a flow.
import fc from "fast-check";

const SOURCES = [
  "1",
  "Promise.resolve()",
  "later(2)",
  "timer()",
  "mayFail(true)",
  "mayFail(false)",
  "plain()",
  "deep()",
];
const LISTS = ["[1, later(1)]", "[]", "numbers()", "failing()", "relayed()"];

const RESOURCES = [
  "await using _ = closing(false);",
  "await using _ = closing(true);",
  "await using _ = null;",
  "using _ = closing(false);",
];

const resource = fc.constantFrom(...RESOURCES);
const source = fc.constantFrom(...SOURCES);

const { statements } = fc.letrec((tie) => ({
  statements: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((all) => all.join("\n")),
  statement: fc.oneof(
    { maxDepth: 3 },
    source.map((value) => `await ${value}; at(#);`),
    source.map((value) => `at(#, await ${value}, await await ${value})\n`),
    source.map((value) => `try { await ${value} } catch {} at(#);`),
    fc.tuple(tie("statements"), tie("statements")).map(([a, b]) => `try { ${a} } catch { at(#); ${b} }`),
    fc.tuple(tie("statements"), tie("statements")).map(([a, b]) => `try { ${a} } finally { at(#); ${b} }`),
    fc
      .tuple(fc.constantFrom(...LISTS), tie("statements"), fc.constantFrom("", "break;", "continue loop#;"))
      .map(
        ([list, body, end]) =>
          `loop#: for await (const _ of ${list}) { at(#); ${body} ${end.replace("#", "@")} } at(#);`,
      )
      .map((text) => text.replace("loop#", "loop@")),
    fc.constantFrom(...LISTS).map((list) => `for await (const _ of ${list}) at(#)\nat(#);`),
    source.map((value) => `await Promise.resolve(${value}).then(() => at(#), () => at(#)).finally(() => at(#));`),
    fc.constantFrom("setTimeout", "queueMicrotask").map((timer) => `${timer}(() => at(#));`),
    fc
      .tuple(fc.array(resource, { minLength: 1, maxLength: 3 }), tie("statements"))
      .map(
        ([resources, body]) =>
          `{ ${resources.map((each, index) => each.replace("_", `_${index}`)).join(" ")} ${body} } at(#);`,
      ),
    tie("statements").map((body) => `for (await using _ of [closing(false), null]) { ${body} } at(#);`),
    tie("statements").map((body) => `await (async (own) => { ${body} own(); function own() { at(#); } })();`),
    fc
      .constantFrom("numbers()", "failing()", "relayed()")
      .map((list) => `{ const it = ${list}; await Promise.allSettled([it.next(), it.next(), it.next()]); } at(#);`),
    source.map((value) => `await Promise.resolve(${value}).then(...[() => at(#), () => at(#)]);`),
    tie("statements").map((body) => `await (async () => { ${body} })(); at(#);`),
    tie("statements").map((body) => `void (async () => { ${body} })().catch(() => at(#));`),
    tie("statements").map((body) => `await task(#, async () => { ${body} }); at(#);`),
  ),
}));

/** Each label and each step gets a number of its own. */
function numbered(text) {
  let [steps, labels] = [0, 0];
  const open = [];
  return text
    .replace(/#/g, () => String(steps++))
    .replace(/loop@: for await|\{|\}|continue loop@/g, (token) => {
      if (token === "{") (open.push(open.pending), (open.pending = undefined));
      else if (token === "}") open.pop();
      else if (token.startsWith("loop")) return `loop${(open.pending = ++labels)}: for await`;
      else return `continue loop${open.at(-1)}`;
      return token;
    });
}

const PRELUDE = `import { at } from "./log.js";
export function task(id, work) { return work(); }
function later(ticks) { return ticks === 0 ? Promise.resolve() : later(ticks - 1).then(); }
function timer() { return new Promise((resolve) => setTimeout(resolve)); }
async function mayFail(fails) { await 0; at("mayFail"); if (fails) throw new Error(); }
function plain() { return timer().then(() => at("plain")); }
const deep = async () => at("deep", await mayFail(false));
async function* numbers() { at("first"); try { yield 1; at("numbers"); await timer(); yield; at("numbers"); return later(1); } finally { await 0; at("closed"); } }
async function* failing() { yield 1; await mayFail(true); }
async function* relayed() { await 0; yield* numbers(); at("relayed"); }
function closing(fails) { return { [Symbol.dispose]() { at("disposed"); }, [Symbol.asyncDispose]: () => (at("closing"), mayFail(fails)) }; }
// This stands for a library, which is not woven. It runs between any two steps, and must be in no flow.
/** @noweave */
async function watch() { for (let tick = 0; tick < 60; tick++) { await 0; at("outside"); } }
watch();
`;

/** Several flows that overlap. */
export const asyncProgram = fc.array(statements, { minLength: 12, maxLength: 12 }).map((bodies) => {
  const tasks = bodies.map((body) => `task(#, async () => {\n${body}\n}).catch(() => {});`);
  return PRELUDE + numbered(tasks.join("\n"));
});
