// Coverage tools report a woven file as they report the same file without advice.
import { expect } from "chai";
import { coveredFiles, FOLDERS } from "../support/projects/covered.mjs";
import * as shop from "../support/projects/shop.mjs";
import { Scratch } from "../support/scratch.mjs";
import { runTool } from "../support/tools.mjs";

const TEST = `import { runAll } from "./all.js";
declare const test: (name: string, run: () => unknown) => void;
test("all", runAll);`;

const MAIN = { "src/main.ts": 'import { runAll } from "./all.js";\nvoid runAll();' };
const C8 = "c8 --reporter json";

const vitest = (provider) => ({
  files: { ...shop.recipe("vite.config.mjs"), "src/all.test.ts": TEST },
  command: `vitest run --globals --coverage --coverage.provider ${provider} --coverage.reporter json`,
});

const jest = (transform, typescript = "7") => ({
  files: {
    "package.json": {},
    "src/all.test.ts": TEST,
    "jest.config.cjs": `module.exports = { transform: { "\\\\.ts$": ${JSON.stringify(transform)} }, moduleNameMapper: { "^(\\\\.{1,2}/.*)\\\\.js$": "$1" } };`,
  },
  settings: { typescript, packages: ["jest", "ts-jest"] },
  command: "node node_modules/jest/bin/jest.js --no-cache --coverage --coverageReporters json",
});

const built = (typescript) => ({
  files: MAIN,
  settings: { typescript, compilerOptions: { sourceMap: true } },
  command: `aspect-weaver weave\n${C8} node dist/main.js`,
});

const jsc = {
  target: "es2022",
  parser: { syntax: "typescript", decorators: true },
  transform: { decoratorVersion: "2022-03" },
};

const TOOLS = {
  "Vitest with v8": vitest("v8"),
  "Vitest with istanbul": vitest("istanbul"),
  "Jest over swc": jest(["aspect-weaver/jest", { transformer: "@swc/jest", jsc }]),
  "Jest over ts-jest": jest(
    ["aspect-weaver/transformer", { tsconfig: { module: "commonjs", moduleResolution: "node10" } }],
    "5.9",
  ),
  "c8 on what TypeScript 6 has built": built("6"),
  "c8 on what TypeScript 7 has built": built("7"),
  "c8 under register": { files: MAIN, command: `${C8} node --import aspect-weaver/register src/main.ts` },
};

/** By their lines, each marked with whether it has run. */
function reportOf({ statementMap, s, fnMap, f, branchMap, b }) {
  const mark = (line, counts) => `${line}${counts.map((count) => (count > 0 ? "+" : "-")).join("")}`;
  const listed = (marks) =>
    marks.sort((one, other) => parseInt(one) - parseInt(other) || one.localeCompare(other)).join(" ");
  const lines = new Map();
  for (const [id, { start }] of Object.entries(statementMap))
    lines.set(start.line, (lines.get(start.line) ?? 0) + s[id]);
  return {
    lines: listed([...lines].map(([line, count]) => mark(line, [count]))),
    functions: listed(Object.entries(fnMap).map(([id, { decl }]) => mark(decl.start.line, [f[id]]))),
    branches: listed(Object.entries(branchMap).map(([id, { loc }]) => mark(loc.start.line, b[id]))),
  };
}

/**
 * Advice that makes the fields wait for it is the one case in which V8's own counts differ, though none is false. c8 does
 * not list the function in which V8 runs a class's initialisers. And Vitest counts a line that defines an arrow as run once
 * it has defined that, as istanbul always does, and not once the arrow has been called.
 */
function withWaitingFields(tool, { lines, functions, branches }) {
  if (tool === "Vitest with v8") return { lines: lines.replace("89- 90-", "89+ 90+"), functions, branches };
  if (!tool.startsWith("c8")) return { lines, functions, branches };
  return { lines, functions: functions.replace(" 88+", ""), branches: branches.replace(" 88+", "") };
}

for (const [name, { files, settings, command }] of Object.entries(TOOLS)) {
  describe(`coverage under ${name}`, () => {
    let project, coverage;
    before(async () => {
      project = Scratch.with({ ...coveredFiles, ...files }, { typescript: "7", hasTools: true, ...settings });
      shop.expectSuccess(await runTool(project, command));
      coverage = JSON.parse(project.read("coverage/coverage-final.json"));
    });
    const reportIn = (folder) => reportOf(coverage[project.path(`src/${folder}/orders.ts`)]);

    it("lists only the project's sources, and what their test leaves out", () => {
      expect(Object.keys(coverage).filter((fileName) => !fileName.startsWith(project.path("src")))).to.deep.equal([]);
      expect(reportIn("plain").functions).to.include("7+").and.to.include("29-").and.to.include("80-");
    });

    for (const folder of Object.keys(FOLDERS).slice(1)) {
      it(`is as unwoven in ${folder}`, () => {
        const plain = reportIn("plain");
        expect(reportIn(folder)).to.deep.equal(
          folder.endsWith("initialization") ? withWaitingFields(name, plain) : plain,
        );
      });
    }
  });
}
