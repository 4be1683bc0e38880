import { fileURLToPath } from "node:url";
import { checkout, Scratch } from "../../test/support/scratch.mjs";
import { build, compilerOptions, observer } from "./observer.mjs";

const pipelines = fileURLToPath(new URL("rxjs-pipelines.cjs", import.meta.url));

export async function rxjs(pointcut, typescript) {
  const project = new Scratch({ typescript }).copy(`${checkout}/node_modules/rxjs/src`, "src").write({
    "package.json": { type: "commonjs" },
    "tsconfig.json": { compilerOptions, include: ["src/**/*.ts"], exclude: ["src/internal/umd.ts"] },
    "src/observer.ts": observer(pointcut),
  });
  await build(project, pointcut);
  const { results, counts } = JSON.parse((await project.run(pipelines)).join(""));
  return { summary: `${Object.keys(results).length} pipelines`, results: new Map(Object.entries(results)), counts };
}
