import { existsSync } from "node:fs";
import path from "node:path";
import { checkout, Scratch } from "../../test/support/scratch.mjs";
import { build, compilerOptions, countersFor, observer } from "./observer.mjs";

const source = path.join(checkout, "node_modules/zod/src");

const vitestConfig = `
import path from "node:path";
const built = (name) => path.resolve("dist", name);
export default {
  resolve: {
    alias: [
      { find: /^zod$/, replacement: built("index.js") },
      { find: /^zod\\/(compile|v4\\/locales\\/\\w+)(?:\\.js)?$/, replacement: built("$1.js") },
      { find: /^zod\\/(.+)$/, replacement: built("$1/index.js") },
    ],
  },
  test: {
    include: ["dist/**/*.test.ts"],
    exclude: [],
    pool: "threads",
    setupFiles: ["count.js"],
    testTimeout: 300_000,
    // Node loads the built files itself, as it would for a user.
    server: { deps: { external: [/\\/dist\\/(?!.*\\/tests\\/).*\\.js$/] } },
  },
};`;

const countAdvice = `
import { appendFileSync } from "node:fs";
import { afterAll } from "vitest";
afterAll(() => appendFileSync("counts.jsonl", JSON.stringify(globalThis.adviceCounts ?? {}) + "\\n"));`;

export async function zod(pointcut, typescript) {
  const project = new Scratch({ typescript, packages: ["vitest"] }).copy(source, "src").write({
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, include: ["src"], exclude: ["src/**/tests", "src/**/benchmarks"] },
    "src/observer.ts": observer(pointcut),
    "vitest.config.js": vitestConfig,
    "count.js": countAdvice,
  });
  await build(project, pointcut);
  // Beside the built files, so that the tests' relative imports reach those.
  for (const folder of ["v3/tests", "v4/classic/tests", "v4/core/tests", "v4/mini/tests"])
    project.copy(path.join(source, folder), `dist/${folder}`);
  const { output } = await project.node(
    "node_modules/vitest/vitest.mjs",
    "run",
    "--reporter=json",
    "--outputFile=report.json",
  );
  if (!existsSync(project.path("report.json"))) throw new Error(`Vitest failed:\n${output}`);
  return { ...readReport(project), counts: readCounts(project, pointcut) };
}

function readReport(project) {
  const { testResults: files, numPassedTests, numFailedTests } = JSON.parse(project.read("report.json"));
  const results = new Map();
  for (const { name, assertionResults: tests } of files) {
    const file = path.relative(project.path("dist"), name);
    if (tests.length === 0) results.set(file, "does not load");
    tests.forEach(({ fullName, status, failureMessages: [failure = ""] }, index) => {
      results.set(
        `${file} #${index}: ${fullName}`,
        `${status} ${failure.split("\n")[0].replaceAll(project.folder, "")}`.trim(),
      );
    });
  }
  const loaded = files.filter(({ assertionResults }) => assertionResults.length > 0).length;
  return {
    results,
    summary: `${numPassedTests} tests pass and ${numFailedTests} fail in ${loaded} files; ${files.length - loaded} files do not load`,
  };
}

function readCounts(project, pointcut) {
  const perFile = project
    .read("counts.jsonl")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return Object.fromEntries(
    countersFor(pointcut).map((kind) => [kind, perFile.reduce((sum, counts) => sum + (counts[kind] ?? 0), 0)]),
  );
}
