// Builds and runs programs that use the aspects that come with the package.
import { expect } from "chai";
import { Scratch } from "./scratch.mjs";

const PRELUDE = `
const sleep = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));
const say = (...values: unknown[]) => console.log(values.map((each) => typeof each === "string" ? each : JSON.stringify(each)).join(" "));
const failure = async (run: () => unknown) => { try { await run(); return "no error"; } catch (error) { return String(error); } };
`;

/** The source can use `sleep`, `say` and `failure`, and has a function `main`, which is called. */
export function projectWith(source, { packages = [], files, compilerOptions, ...settings } = {}) {
  const all = { "src/console.d.ts": "", "src/main.ts": `${source}\n${PRELUDE}\nvoid main();\n`, ...files };
  return Scratch.with(all, {
    typescript: "7",
    packages: ["@types/node", ...packages],
    compilerOptions: { types: ["node"], ...compilerOptions },
    ...settings,
  });
}

export async function linesOf(source, settings) {
  const project = projectWith(source, settings);
  const { status, output } = await project.weave();
  expect({ status, output }).to.deep.equal({ status: 0, output: "" });
  return project.run();
}
