// The sources of real libraries, with an aspect that counts the runs of its advice.
import assert from "node:assert/strict";
import path from "node:path";
import { compilerOptions as libraryOptions } from "../../scripts/real-code/observer.mjs";
import { checkout, cli, Scratch } from "../../test/support/scratch.mjs";

export const TSC = ["node_modules/typescript/bin/tsc"];
export const WEAVE = [cli, "weave"];

export const SELECTIVE = "execution(* *parse*(..))";
export const WITH_CALLS = "execution(public * v3..*.*parse*(..)) || call(* JSON.stringify(..))";
export const EVERYTHING = "execution(* *(..))";

const aspect = (pointcut) => `
import { Aspect, Before, type JoinPoint } from "aspect-weaver";
import { seen } from "./seen.js";

@Aspect()
export class Tracing {
  @Before(${JSON.stringify(pointcut)})
  trace(jp: JoinPoint): void {
    seen.push(jp.signature.name);
  }
}
`;

const probe = (head, expression) => `
${head}
import { seen } from "./dist/seen.js";

const before = seen.length;
const name = ${expression};
console.log(JSON.stringify({ name, runs: seen.length - before }));
`;

function projectOf(sources, options, typescript, pointcut, files) {
  const compilerOptions = { ...libraryOptions, skipLibCheck: true, ...options };
  return new Scratch({ typescript }).copy(path.join(checkout, sources), "src").write({
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, include: ["src"], exclude: ["src/**/tests", "src/**/benchmarks"] },
    "src/tracing.ts": aspect(pointcut),
    // It has a file of its own, since an aspect refuses to load in the unwoven builds.
    "src/seen.ts": "export const seen: unknown[] = [];",
    ...files,
  });
}

export function zodProject(typescript, pointcut) {
  const parsed = 'z.object({ name: z.string().trim() }).parse({ name: " woven " }).name';
  const entry = pointcut === WITH_CALLS ? "v3/index.js" : "index.js";
  return projectOf("node_modules/zod/src", {}, typescript, pointcut, {
    "probe.js": probe(`import { z } from "./dist/${entry}";`, parsed),
  });
}

export function effectProject(typescript, pointcut) {
  const options = {
    target: "es2022",
    rewriteRelativeImportExtensions: true,
    exactOptionalPropertyTypes: true,
    types: ["node"],
  };
  const decoded = 'Schema.decodeUnknownSync(Schema.Trim)(" woven ")';
  const project = projectOf("bench/node_modules/effect/src", options, typescript, pointcut, {
    // A few of its files import it by its own name.
    "package.json": { name: "effect", type: "module", exports: { "./*": "./dist/*.js" } },
    "probe.js": probe('import * as Schema from "./dist/Schema.js";', decoded),
  });
  project.link("@types/node", path.join(checkout, "node_modules/@types/node"));
  return project;
}

/** The built library must work, and run advice only if the weaver built it. */
export async function checkOutput(project, command) {
  const [line] = await project.run("probe.js");
  const { name, runs } = JSON.parse(line);
  assert.equal(name, "woven");
  assert.equal(runs > 0, command.includes("weave"), `the advice ran ${runs} times after ${command.join(" ")}`);
}
