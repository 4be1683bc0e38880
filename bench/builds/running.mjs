// Programs that use zod's sources: how long they take to start, and to parse.
import assert from "node:assert/strict";
import path from "node:path";
import ts from "typescript";
import { checkout } from "../../test/support/scratch.mjs";
import { EVERYTHING, SELECTIVE, TSC, WEAVE, zodProject } from "./code-bases.mjs";
import { inTurns, row } from "./rows.mjs";

const MAIN = `import { z } from "./index.js";
import { seen } from "./seen.js";
console.log(z.string().trim().parse(" woven "), seen.length > 0);
`;

/** Both tools have filled their caches in a first start. */
export async function* secondStart() {
  const project = zodProject("7", SELECTIVE).write({ "src/main.ts": MAIN });
  project.link("tsx", path.join(checkout, "bench/node_modules/tsx"));
  const starting = (loader, isWoven) => async () => {
    const start = performance.now();
    assert.deepEqual(await project.run("src/main.ts", "--import", loader), [`woven ${isWoven}`]);
    return { time: performance.now() - start };
  };
  const cases = [starting("tsx", false), starting("aspect-weaver/register", true)];
  await inTurns(1, cases);
  const [tsx, woven] = await inTurns(9, cases);
  yield row("A second start of zod under register", "time", woven, ["tsx", tsx], 1.2);
}

const COUNT = "tally.runs++";
const TALLY = "declare var tally: { runs: number };";

const COUNTING_AROUND = `import { Around, Aspect, type ProceedingJoinPoint } from "aspect-weaver";
@Aspect()
export class Counting {
  @Around(${JSON.stringify(EVERYTHING)})
  count(jp: ProceedingJoinPoint): unknown { ${COUNT}; return jp.proceed(); }
}
`;

const PARSING = `globalThis.tally = { runs: 0 };
const { z } = await import("./dist/index.js");
const schema = z.object({ name: z.string().min(1), age: z.number().int(), tags: z.array(z.string()) });
const time = () => {
  tally.runs = 0;
  const start = performance.now();
  for (let age = 0; age < 200_000; age++)
    if (schema.parse({ name: "a", age, tags: ["b", "c"] }).age !== age) throw new Error("wrong result");
  return performance.now() - start;
};
console.log(JSON.stringify({ time: Math.min(time(), time(), time(), time()), runs: tally.runs }));
`;

/** The variable or the property that holds a function, perhaps through a cast. */
function nameGivenTo({ parent }) {
  return ts.isParenthesizedExpression(parent) || ts.isAsExpression(parent) ? nameGivenTo(parent) : parent.name;
}

/** Types the advice's statement into each function that it advises. */
async function adviseByHand(project) {
  const { stdout } = await project.command("match", EVERYTHING);
  const places = new Set(stdout.match(/^\S+/gm));
  for (const name of new Set([...places].map((place) => place.split(":")[0]))) {
    const file = ts.createSourceFile(name, project.read(name), ts.ScriptTarget.Latest, true);
    const insertions = [];
    const isListed = (node) => {
      const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
      return places.has(`${name}:${line + 1}:${character + 1}`);
    };
    const visit = (node) => {
      const hasBody = ts.isFunctionLike(node) && node.body;
      if (hasBody && [node, node.name ?? node, nameGivenTo(node) ?? node].some(isListed)) {
        const { body } = node;
        if (ts.isBlock(body)) insertions.push([body.getStart() + 1, `${COUNT};`]);
        else insertions.push([body.getStart(), `(${COUNT}, `], [body.end, ")"]);
      }
      node.forEachChild(visit);
    };
    visit(file);
    const lastFirst = insertions.sort(([a], [b]) => b - a);
    const text = lastFirst.reduce((text, [at, added]) => text.slice(0, at) + added + text.slice(at), file.text);
    project.write({ [name]: text });
  }
}

export async function* parsing() {
  const cases = [];
  const runs = [];
  for (const command of [TSC, WEAVE]) {
    const files = { "src/tracing.ts": COUNTING_AROUND, "src/tally.d.ts": TALLY, "parsing.js": PARSING };
    const project = zodProject("7", SELECTIVE).write(files);
    if (command === TSC) await adviseByHand(project);
    const { status, output } = await project.node(...command);
    assert.equal(status, 0, output);
    cases.push(async () => {
      const sample = JSON.parse(await project.run("parsing.js"));
      runs.push(sample.runs);
      return sample;
    });
  }
  const [byHand, woven] = await inTurns(5, cases);
  assert.ok(runs[0] > 0 && runs.every((count) => count === runs[0]), `the advice ran unequally often: ${runs}`);
  yield row("200,000 parses by zod, with around advice on every function", "time", woven, ["by hand", byHand], 1.5);
}
