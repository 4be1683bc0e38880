// zod's sources, with an aspect that counts the runs of its advice.
import assert from "node:assert/strict";
import path from "node:path";
import { compilerOptions as libraryOptions } from "../../scripts/real-code/observer.mjs";
import { checkout, cli, Scratch } from "../../test/support/scratch.mjs";

export const TSC = ["node_modules/typescript/bin/tsc"];
export const WEAVE = [cli, "weave"];

export const SELECTIVE = "execution(* *parse*(..))";
export const EVERYTHING = "execution(* *(..))";

const aspect = (pointcut) => `
import { Aspect, Before, type JoinPoint } from "aspect-weaver";

export const seen: string[] = [];

@Aspect()
export class Tracing {
  @Before(${JSON.stringify(pointcut)})
  trace(jp: JoinPoint): void {
    seen.push(jp.signature.name);
  }
}
`;

const probe = `
import { z } from "./dist/index.js";
import { seen } from "./dist/tracing.js";

const before = seen.length;
const { name } = z.object({ name: z.string().trim() }).parse({ name: " woven " });
console.log(JSON.stringify({ name, runs: seen.length - before }));
`;

export function zodProject(typescript, pointcut) {
  const compilerOptions = { ...libraryOptions, skipLibCheck: true };
  return new Scratch({ typescript }).copy(path.join(checkout, "node_modules/zod/src"), "src").write({
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, include: ["src"], exclude: ["src/**/tests", "src/**/benchmarks"] },
    "src/tracing.ts": aspect(pointcut),
    "probe.js": probe,
  });
}

/** The built library must work, and run advice only if the weaver built it. */
export async function checkOutput(project, command) {
  const [line] = await project.run("probe.js");
  const { name, runs } = JSON.parse(line);
  assert.equal(name, "woven");
  assert.equal(runs > 0, command === WEAVE, `the advice ran ${runs} times after ${command.join(" ")}`);
}
