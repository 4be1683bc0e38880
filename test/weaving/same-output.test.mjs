import { expect } from "chai";
import { weaveFiles } from "../support/in-process.mjs";

const MAIN = `import { annotation, Aspect, Before, type Annotation, type JoinPoint } from "aspect-weaver";
import type { Job } from "jobs";
const cached = annotation<[string]>();
@Aspect() export class Trace {
  @Before("execution(* run(..)) && args(Iterable) && args(Job)") test() { console.log("both"); }
  @Before("@annotation(use)") tag(jp: JoinPoint, use: Annotation<typeof cached>) { console.log(String(jp), use); }
}
class Batch implements Iterable<1>, Job {
  go() {}
  *[Symbol.iterator]() {}
  /** @cached one
   * two */
  [Symbol
    .toPrimitive]() { return 1; }
}
function run(value: unknown) {}
run(new Batch());`;

async function emitted(text, folder, prepare) {
  const files = {
    "src/main.ts": text,
    [`${folder}/package.json`]: { name: "jobs", types: "index.d.ts" },
    [`${folder}/index.d.ts`]: "export interface Job { go(): void }",
  };
  const { project, run } = weaveFiles(files, { prepare });
  expect(await run()).to.deep.equal(["both"]);
  return project.read("dist/main.js");
}

describe("woven code", () => {
  it("does not depend on line endings, or on where packages and the compiler lie", async () => {
    const store = "node_modules/.pnpm/jobs@1.0.0/node_modules/jobs";
    const link = (project) => project.link("jobs", project.path(store));
    const flat = await emitted(MAIN, "node_modules/jobs");
    expect(await emitted(MAIN.replaceAll("\n", "\r\n"), store, link)).to.equal(flat);
    expect(flat).not.to.include("node_modules");
  });
});
