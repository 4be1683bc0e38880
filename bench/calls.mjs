// What advice costs for each call, on a method that does one addition.
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Scratch } from "../test/support/scratch.mjs";
import { libraries, plain, woven, wovenFromLibrary, wrapperAround, wrapperBefore } from "./calls/subjects.mjs";

const driver = fileURLToPath(new URL("calls/driver.mjs", import.meta.url));
const peers = fileURLToPath(new URL("node_modules", import.meta.url));

const note = (value) => `tally.runs++; tally.value = ${value};`;
const noteName = (name) => `tally.runs++; tally.text = ${name};`;
const advice = {
  before: `@Before("HERE && args(a, ..)") before(a: number) { ${note("a")} }`,
  after: `@AfterReturning({ pointcut: "HERE && args(a, ..)", returning: "sum" }) after(a: number, sum: number) { ${note("sum - a")} }`,
  signature: `@Before("HERE") before(jp: JoinPoint) { ${noteName("jp.signature.name")} }`,
  around: `@Around("HERE") around(jp: ProceedingJoinPoint): unknown { tally.runs++; return jp.proceed(); }`,
  escaping: `@Around("HERE") around(jp: ProceedingJoinPoint): unknown { tally.runs++; tally.object = jp; return jp.proceed(); }`,
  finally: `@After("HERE") after() { tally.runs++; }`,
  awaiting: `@Around("HERE") async around(jp: ProceedingJoinPoint): Promise<any> { try { return await jp.proceed(); } finally { tally.runs++; } }`,
};
const byHand = {
  before: `${note("a")} return a + b;`,
  after: `const sum = a + b; ${note("sum - a")} return sum;`,
  signature: `${noteName('"NAME"')} return a + b;`,
  around: "tally.runs++; return a + b;",
  finally: "try { return a + b; } finally { tally.runs++; }",
  stacked: `try { tally.runs++; ${note("a")} return a + b; } finally { tally.runs++; }`,
};

function againstHand(name, target, runs, aspect, body, settings = {}) {
  return {
    name,
    target,
    subject: woven(runs, aspect, settings),
    baseline: plain(runs, { ...settings, body }),
    against: "by hand",
  };
}

const shared = [{}, { others: 100 }].flatMap((settings) => {
  const suffix = settings.others ? ", serving 100 other methods" : "";
  return [
    againstHand(`Advice that reads jp.signature${suffix}`, 1.5, 1, advice.signature, byHand.signature, settings),
    againstHand(`Around advice that proceeds${suffix}`, 1.5, 1, advice.around, byHand.around, settings),
    againstHand(
      `Around, before and after stacked${suffix}`,
      1.5,
      3,
      advice.around + advice.before + advice.finally,
      byHand.stacked,
      settings,
    ),
  ];
});

const before = againstHand("Before advice with a binding", 1.2, 1, advice.before, byHand.before);

const comparisons = [
  before,
  againstHand("After advice with bindings", 1.2, 1, advice.after, byHand.after),
  againstHand("Before advice on a function outside a class", 1.2, 1, advice.before, byHand.before, {
    isFunction: true,
  }),
  againstHand("Before advice on a callback", 1.35, 1, advice.before, byHand.before, { isCallback: true }),
  ...shared,
  {
    ...againstHand("Around advice that proceeds, from an aspect library", 1.5, 1, advice.around, byHand.around),
    subject: wovenFromLibrary(1, advice.around),
  },
  {
    name: "Around advice that lets jp escape",
    target: 1,
    subject: woven(1, advice.escaping),
    baseline: plain(1, wrapperAround),
    against: "wrapper decorator",
  },
  againstHand("After advice on an async function", 1.2, 1, advice.finally, byHand.finally, { isAsync: true }),
  againstHand("Async around advice on an async function", undefined, 1, advice.awaiting, byHand.finally, {
    isAsync: true,
  }),
  ...Object.entries({ "a wrapper decorator": wrapperBefore, ...libraries }).map(([peer, settings]) => ({
    ...before,
    name: `Before advice through ${peer}`,
    target: undefined,
    subject: plain(1, settings),
  })),
];

const TALLY = 'export const tally = { runs: 0, value: 0 as unknown, text: "", object: {} };';

async function weave(project, ...flags) {
  const { status, output } = await project.weave(...flags);
  if (status !== 0 || output) throw new Error(output);
}

/** The package holds the tally too, since its advice cannot import from the program. */
async function buildLibrary(aspect) {
  const library = Scratch.with(
    {
      "package.json": { name: "library", type: "module", exports: "./dist/index.js" },
      "src/index.ts": 'export * from "./tally.js";\nexport * from "./own/aspect.js";',
      "src/tally.ts": TALLY,
      "src/own/aspect.ts": aspect,
    },
    { compilerOptions: { declaration: true } },
  );
  await weave(library, "--Xlint", "ignore");
  return library;
}

async function build(subjects, packages) {
  const project = Scratch.with(
    { "src/tally.ts": TALLY },
    { packages, compilerOptions: { experimentalDecorators: true, noCheck: true } },
  );
  if (!existsSync(peers)) throw new Error("The peer libraries are missing. Run: npm ci --prefix bench");
  for (const name of readdirSync(peers).filter((entry) => !entry.startsWith(".")))
    if (!existsSync(project.path("node_modules", name))) project.link(name, path.join(peers, name));
  for (const [index, { files, designator, library }] of subjects.entries()) {
    const placed = (text) => text.replaceAll("HERE", `${designator}(* case${index}.*.*(number, number))`);
    for (const [name, text] of Object.entries(files)) project.write({ [`src/case${index}/${name}`]: placed(text) });
    if (!library) continue;
    project.link("library", (await buildLibrary(placed(library))).folder);
    project.write({
      "weaver.config.json": { aspectPackages: ["library"] },
      "src/tally.ts": 'export { tally } from "library";',
    });
  }
  await weave(project);
  return project;
}

export async function* measureCalls(isWanted = () => true) {
  const wanted = comparisons.filter(({ name }) => isWanted(name));
  // The row with a library has a project of its own, so that the other rows keep their tally.
  yield* compare(wanted.filter(({ subject }) => !subject.library));
  yield* compare(wanted.filter(({ subject }) => subject.library));
}

/** `packages` are development dependencies that the subjects import. */
export async function* compare(wanted, packages = []) {
  const subjects = [...new Set(wanted.flatMap(({ subject, baseline }) => [subject, baseline]))];
  if (subjects.length === 0) return;
  const project = await build(subjects, packages);
  const time = async (subject) => {
    const { status, stdout, output } = await project.node(
      driver,
      `dist/case${subjects.indexOf(subject)}`,
      subject.runs,
    );
    if (status !== 0) throw new Error(output);
    return Number(stdout);
  };
  for (const { name, target, allowanceNs, subject, baseline, against } of wanted) {
    const pairs = [];
    for (let round = 0; round < 15; round++) pairs.push([await time(subject), await time(baseline)]);
    // The machine can be half as fast for seconds on end, and noise only ever adds time.
    const [own, other] = [0, 1].map((side) => Math.min(...pairs.map((pair) => pair[side])));
    const show = (value) => `${value.toFixed(value < 100 ? 2 : 0)} ns`;
    // For a very quick job, a few nanoseconds are a large ratio.
    const allowed = allowanceNs ? Math.max(target, Number((1 + allowanceNs / other).toFixed(2))) : target;
    yield {
      case: name,
      figure: show(own),
      baseline: `${against}: ${show(other)}`,
      ratio: own / other,
      target: allowed,
    };
  }
}
