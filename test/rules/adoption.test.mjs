// Waivers, the baseline, and a rule's name in each format.
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { under } from "../support/projects/aspect-library.mjs";
import { lint, markedPlaces, projectWith, rulesFile } from "../support/projects/build-rules.mjs";
import { checkout, cli, defaultCompilerOptions, Scratch } from "../support/scratch.mjs";

const RULES = { clock: "uses(Date.now)", dice: "call(Math.random)" };
const SAMPLE = readFileSync(path.join(checkout, "test/samples/version-1.baseline"), "utf8");
const OLD_CODE = `export const start = Date.now();
export class Orders {
  place() {
    Date.now();
    [1].forEach(() => Date.now());
  }
}
export function roll() { return Math.random(); }
`;

const oldProject = (typescript = "7", more = {}) =>
  projectWith(RULES, { "src/main.ts": OLD_CODE, ...more }, { typescript });

for (const typescript of ["5.9", "7"]) {
  describe(`on TypeScript ${typescript}`, () => {
    it("a waiver covers the next statement or declaration, and one that is at fault is a warning", async () => {
      const files = {
        "src/jsx.d.ts": "declare namespace JSX { interface IntrinsicElements { p: object } }",
        "src/main.tsx": `// weaver-ignore Rules.clock: the first statement, and not the file
Date.now();
Date.now(); // => clock
export class Orders {
  /* weaver-ignore Rules.clock, Rules.dice: both */
  place() { return Date.now() + Math.random(); }
  // weaver-ignore Rules.clock: only this rule
  cancel() { return Date.now() + Math.random(); } // => dice
}
/* weaver-ignore Rules.clock */ // => invalidWaiver
Date.now();
// weaver-ignore Rules.dice: nothing here rolls // => invalidWaiver
export const one = 1;
// weaver-ignore Rules.clok: misspelt // => invalidWaiver
Date.now(); // => clock
Math.random(); // weaver-ignore Rules.dice: at the end of the line // => dice invalidWaiver
Math.random(); // => dice
export function last() {
  // weaver-ignore Rules.clock: before a brace // => invalidWaiver
}
export const text = ["// weaver-ignore Rules.clock: text", /[//]/, \`
// weaver-ignore Rules.clock: text\`];
/** Write // weaver-ignore Rules.clock: why */
export const page = <p>
  {/* weaver-ignore Rules.clock: among children */}
  <p>{Date.now()}</p>
  // weaver-ignore Rules.clock: text
  {Date.now()} // => clock
</p>;`,
        "src/audit.ts": `import { Aspect, Before } from "aspect-weaver";
@Aspect() export class Audit {
  // weaver-ignore adviceDidNotMatch: refunds come later
  @Before("execution(Orders.refund)") note(): void {}
  // weaver-ignore pointcutSyntax: never // => invalidWaiver
  @Before("execution(Orders.pay)") other(): void {} // => adviceDidNotMatch
}`,
      };
      const crlf = Object.fromEntries(
        Object.entries(files).map(([name, text]) => [name, `\uFEFF${text.replaceAll("\n", "\r\n")}`]),
      );
      for (const saved of [files, crlf]) {
        const project = projectWith(RULES, saved, { typescript, compilerOptions: { jsx: "preserve" } });
        expect((await lint(project)).places).to.deep.equal(markedPlaces(files));
      }
    });

    it("a baseline lets today's matches pass in lint and in builds, and no more", async () => {
      const project = oldProject(typescript);
      const build = async () => (await project.weave("--incremental")).status === 0;
      expect(await build()).to.equal(false);
      expect(await lint(project, "--update-baseline")).to.include({
        status: 0,
        stderr: "Wrote weaver.baseline: 4 places.\n",
      });
      expect(project.read("weaver.baseline")).to.equal(SAMPLE);
      expect(await build()).to.equal(true);

      project.write({ "src/main.ts": `\n\n${OLD_CODE}` });
      expect(await lint(project)).to.include({ status: 0, stderr: "" });

      project.write({
        "src/main.ts": OLD_CODE.replace("  }\n", "    Date.now();\n  }\n").replace("Math.random()", "4"),
      });
      const { places, diagnostics, stderr } = await lint(project);
      expect(places).to.deep.equal(["src/main.ts:6 clock"]);
      expect(diagnostics[0].notes[1]).to.equal(
        "The baseline allows 2 places in this function, and there are 3. Any of them may be new. Their lines: 4, 5, 6.",
      );
      expect(stderr).to.equal("weaver.baseline can shrink by 1 place. Run: aspect-weaver lint --update-baseline\n");
      expect(await build()).to.equal(false);

      project.write({ "src/main.ts": OLD_CODE });
      expect(await build()).to.equal(true);
      rmSync(project.path("weaver.baseline"));
      expect(await build()).to.equal(false);
    });

    it("a watcher follows the baseline, a waiver, and a chain of calls through another file", async () => {
      const files = {
        "src/check.ts": "export function check(): void { Date.now(); }",
        "src/main.ts": 'import { check } from "./check.js";\nexport function route(): void { check(); }',
      };
      const project = projectWith({ open: "execution(route) && !reaches(call(Date.now))" }, files, { typescript });
      const watcher = project.start([cli, "weave", "--watch"]);
      const after = (changes) => (project.write(changes), watcher.until(/Found \d+ errors?/));
      try {
        expect(await after({})).to.include("Found 0 errors");
        expect(await after({ "src/check.ts": "export function check(): void {}" })).to.include("Breaks open.");
        const baseline = { baselineVersion: 1, rules: { "Rules.open": { "src/main.ts": { route: 1 } } } };
        expect(await after({ "weaver.baseline": baseline })).to.include("Found 0 errors");
        expect(await after({ "weaver.baseline": { ...baseline, rules: {} } })).to.include("Breaks open.");
        const waived = files["src/main.ts"].replace("\n", "\n// weaver-ignore Rules.open: public\n");
        expect(await after({ "src/main.ts": waived })).to.include("Found 0 errors");
      } finally {
        await watcher.stop();
      }
    });

    it("a watcher follows the tag on an overload that another file gets out of a function", async () => {
      const maker = (tag) => `export function make() {
  function run(id: number): void;
  /** ${tag} */
  function run(text: string): void;
  function run(_: unknown): void {}
  return run;
}`;
      const files = { "src/make.ts": maker("Old."), "src/main.ts": 'import { make } from "./make.js";\nmake()("a");' };
      const project = projectWith({ old: "uses(@deprecated *)" }, files, {
        typescript,
        compilerOptions: { removeComments: true },
      });
      const watcher = project.start([cli, "weave", "--watch"]);
      const after = (changes) => (project.write(changes), watcher.until(/Found \d+ errors?/));
      try {
        expect(await after({})).to.include("Found 0 errors");
        expect(await after({ "src/make.ts": maker("Older.") })).to.include("Found 0 errors");
        expect(await after({ "src/make.ts": maker("@deprecated") })).to.include("Breaks old.");
        expect(await after({ "src/make.ts": maker("Old.") })).to.include("Found 0 errors");
      } finally {
        await watcher.stop();
      }
    });

    it("rules add nothing to the emitted code of other files", async () => {
      const project = oldProject(typescript, { "weaver.baseline": SAMPLE });
      expect(await project.weave()).to.include({ status: 0, output: "" });
      await project.node("node_modules/typescript/bin/tsc", "--outDir", "plain");
      expect(project.read("dist/main.js")).to.equal(project.read("plain/main.js"));
    });
  });
}

describe("a stored baseline", () => {
  it("of version 1 is read, however it was saved", async () => {
    const crlf = SAMPLE.replaceAll("\n", "\r\n");
    for (const text of [SAMPLE, `\uFEFF${crlf}`, Buffer.from(`\uFEFF${crlf}`, "utf16le")]) {
      const project = oldProject("7", { "weaver.baseline": text });
      expect(await lint(project)).to.include({ status: 0, stderr: "" });
      expect((await lint(project, "--update-baseline")).stderr).to.equal("weaver.baseline is up to date.\n");
    }
  });

  const DAMAGED = {
    "has an unresolved merge conflict": SAMPLE.replace('    "Rules.dice"', "<<<<<<< HEAD\n=======\n>>>>>>> main\n$&"),
    "is not valid JSON": "",
    "a count must be a whole number": SAMPLE.replace(": 2", ': "2"'),
    "listed twice": SAMPLE.replace('"roll": 1', '"roll": 1, "roll": 2'),
    '"rules" must be an object': '{ "baselineVersion": 1 }',
  };
  for (const [problem, text] of Object.entries(DAMAGED)) {
    it(`is an error where: ${problem}`, async () => {
      const project = oldProject("7", { "weaver.baseline": text });
      const { status, output } = await project.weave();
      expect(status).not.to.equal(0);
      expect(output)
        .to.match(/^weaver\.baseline\(\d+,\d+\): error TS91203/)
        .and.to.include(problem)
        .and.to.include("--update-baseline");
      expect((await lint(project, "--update-baseline")).status).to.equal(0);
      expect(project.read("weaver.baseline")).to.equal(SAMPLE);
    });
  }

  it("is not replaced if it is of a later version, or if a rule has a mistake", async () => {
    const later = SAMPLE.replace('"baselineVersion": 1', '"baselineVersion": 2');
    for (const files of [
      { "weaver.baseline": later },
      { "weaver.baseline": SAMPLE, "src/rules.ts": rulesFile({ clock: "uses(" }) },
    ]) {
      const project = oldProject("7", files);
      expect((await lint(project, "--update-baseline")).status).to.equal(1);
      expect(project.read("weaver.baseline")).to.equal(files["weaver.baseline"]);
    }
  });
});

describe("a rule's name", () => {
  it("stands in every format, in explain and in the report", async () => {
    const project = projectWith(RULES, { "src/main.ts": "Date.now();" }, { typescript: "7" });
    const output = async (...args) => (await project.command(...args)).stdout;
    expect(await output("lint", "--format", "plain")).to.include(
      "uses(Date.now) matches Rules.clock (src/rules.ts:4).",
    );
    expect(await output("lint", "--format", "github")).to.include("title=Rules.clock (TS91111)");
    const [{ results, tool }] = JSON.parse(await output("lint", "--format", "sarif")).runs;
    expect([results[0].ruleId, tool.driver.rules[results[0].ruleIndex].id]).to.deep.equal([
      "Rules.clock",
      "Rules.clock",
    ]);
    expect(await output("explain", "src/rules.ts:4")).to.match(
      /^rule Rules\.clock [^]*Matches 1 place:\n +src\/main\.ts:1:6 +uses\(Date\.now\)/,
    );
    expect(await output("match", "uses(Date.now)")).to.equal("src/main.ts:1:6  uses(Date.now)\n");
    await project.command("report", "--out", "report.html");
    expect(project.read("report.html")).to.include('"rule":"Rules.clock"');
  });
});

describe("a workspace with its rules in a library", () => {
  const member = (name, files, exports) =>
    under(`packages/${name}`, {
      "package.json": { name: `@acme/${name}`, type: "module", exports },
      "tsconfig.json": { compilerOptions: { ...defaultCompilerOptions, declaration: true }, include: ["src"] },
      ...files,
    });
  const rules = {
    clock: "uses(Date.now) && !within(packages/web/src/clock.ts)",
    layers: 'uses(!type packages/db) && within("@acme/web")',
    files: "cycles(packages/*/src/*)",
  };

  it("has one baseline, and a run for one project keeps the entries of the others", async () => {
    const files = {
      "package.json": { private: true },
      "weaver.config.json": { projects: ["packages/*"], aspectPackages: ["@acme/rules"] },
      ...member("rules", { "src/index.ts": rulesFile(rules) }, "./dist/index.js"),
      ...member("db", { "src/index.ts": "export const stamp = Date.now(); // => clock" }, "./dist/index.js"),
      ...member("web", {
        "src/clock.ts": 'import "./page.js"; // => files\nexport const now = Date.now();',
        "src/page.ts": 'import "./clock.js"; // => files\nexport { stamp } from "@acme/db"; // => layers',
      }),
    };
    const project = new Scratch({ typescript: "7" }).write(files);
    for (const name of ["rules", "db"]) project.link(`@acme/${name}`, project.path("packages", name));
    expect(await project.weave("-p", "packages/rules")).to.include({ status: 0 });
    await project.node("node_modules/typescript/bin/tsc", "-p", "packages/db");
    expect((await lint(project)).places).to.deep.equal(markedPlaces(files));

    expect((await lint(project, "--update-baseline")).stderr).to.equal("Wrote weaver.baseline: 4 places.\n");
    project.write({ "packages/web/src/page.ts": "export {};" });
    expect((await lint(project, "-p", "packages/web", "--update-baseline")).stderr).to.equal(
      "Wrote weaver.baseline: 1 place.\n",
    );
    expect(await lint(project)).to.include({ status: 0, stderr: "" });
    expect(await project.weave("-p", "packages/db")).to.include({ status: 0 });
  });
});

describe("a baseline beside a rule with a misspelt name", () => {
  it("is not said to have room to shrink", async () => {
    const project = oldProject("7", { "weaver.baseline": SAMPLE });
    project.write({ "src/rules.ts": rulesFile({ ...RULES, dice: "call(Math.randon)" }) });
    const { diagnostics, stderr } = await lint(project);
    expect(diagnostics.map(({ rule }) => rule)).to.deep.equal(["unknownNameInRule"]);
    expect(stderr).to.equal("");
  });
});

for (const typescript of ["5.9", "7"])
  it(`lint fails where the project cannot find the package that its rules import, on TypeScript ${typescript}`, async () => {
    const project = oldProject(typescript);
    rmSync(project.path("node_modules/aspect-weaver"));
    const { status, stdout } = await project.command("lint");
    expect(status).to.equal(1);
    expect(stdout).to.match(/^src\/rules\.ts\(1,\d+\): error TS91110: the compiler cannot find aspect-weaver/);
  });
