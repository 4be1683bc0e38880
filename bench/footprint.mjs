// What woven code costs before it runs: the time to load it, and the bytes of the runtime.
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { Scratch } from "../test/support/scratch.mjs";
import { median } from "./statistics.mjs";

const [CLASSES, METHODS] = [50, 20];
const range = (length) => Array.from({ length }, (_, index) => index);

async function woven(files) {
  const project = Scratch.with(files);
  const { status, output } = await project.weave();
  if (status !== 0 || output) throw new Error(output);
  return project;
}

/** A file for each class, and an index of them all. */
function services(folder, head, statement) {
  const methods = range(METHODS).map(
    (index) => `  m${index}(a: number, b: number): number {\n    ${statement}\n    return a + b;\n  }`,
  );
  const files = range(CLASSES).map((index) => [
    `src/${folder}/s${index}.ts`,
    `${head}\nexport class S${index} {\n${methods.join("\n")}\n}\n`,
  ]);
  const index = range(CLASSES).map((at) => `export { S${at} } from "./s${at}.js";`);
  return { ...Object.fromEntries(files), [`src/${folder}/index.ts`]: index.join("\n") };
}

const timeLoading = `
const { tally } = await import("./dist/tally.js");
const start = performance.now();
const { S0 } = await import(\`./dist/\${process.argv[2]}/index.js\`);
const elapsed = performance.now() - start;
if (new S0().m0(1, 2) !== 3 || tally.runs !== 1) throw new Error("the advice did not run");
console.log(elapsed);`;

async function measureLoading() {
  const project = await woven({
    "time.js": timeLoading,
    "src/tally.ts": "export const tally = { runs: 0, value: 0 };",
    "src/aspect.ts": `import { Aspect, Before } from "aspect-weaver";
      import { tally } from "./tally.js";
      @Aspect() export class Bench { @Before("within(woven.*) && args(a, ..)") before(a: number) { tally.runs++; tally.value = a; } }`,
    ...services("woven", "", ""),
    ...services("hand", 'import { tally } from "../tally.js";', "tally.runs++; tally.value = a;"),
  });
  const time = async (folder) => {
    const { status, stdout, output } = await project.node("time.js", folder);
    if (status !== 0) throw new Error(output);
    return Number(stdout);
  };
  const [own, other] = [[], []];
  for (let round = 0; round < 31; round++) {
    own.push(await time("woven"));
    other.push(await time("hand"));
  }
  const show = (samples) => `${median(samples).toFixed(1)} ms`;
  return { figure: show(own), baseline: `by hand: ${show(other)}`, ratio: median(own) / median(other), target: 1.5 };
}

const fiveKinds = `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "aspect-weaver";
const P = "execution(* work(..))";
@Aspect() export class Bench {
  @Around(P) around(jp: ProceedingJoinPoint): unknown { console.log(jp); return jp.proceed(); }
  @Before(P) before(jp: JoinPoint) { console.log(jp); }
  @AfterReturning(P) returned(jp: JoinPoint) { console.log(jp); }
  @AfterThrowing(P) threw(jp: JoinPoint) { console.log(jp); }
  @After(P) after(jp: JoinPoint) { console.log(jp); }
}`;

/** Bundles just the exports that the woven program uses, so that its own code is not counted. */
async function measureSize() {
  const project = await woven({
    "src/aspect.ts": fiveKinds,
    "src/main.ts": "export function work(a = 1): any { return a; }",
  });
  const uses = Object.values(project.readAll("dist")).flatMap((text) => [...text.matchAll(/\b_runtime\.(\w+)/g)]);
  const contents = `export { ${[...new Set(uses.map(([, name]) => name))]} } from "aspect-weaver/woven"; import "aspect-weaver";`;
  const settings = { bundle: true, minify: true, format: "esm", write: false, logLevel: "error" };
  const { outputFiles } = await build({ stdin: { contents, resolveDir: project.folder }, ...settings });
  const bytes = gzipSync(outputFiles[0].contents).length;
  return { figure: `${bytes} B`, baseline: "limit: 2000 B", ratio: bytes / 2000, target: 1 };
}

export async function* measureFootprint(isWanted = () => true) {
  const cases = {
    "Loading 1,000 advised methods": measureLoading,
    "The runtime for five kinds, minified and gzipped": measureSize,
  };
  for (const [name, measure] of Object.entries(cases)) if (isWanted(name)) yield { case: name, ...(await measure()) };
}
