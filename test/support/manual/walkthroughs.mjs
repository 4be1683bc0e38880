// The parts of the manual that a reader follows from top to bottom: save each file, type each command, read the output.
import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { pageNamed, recipeBlock } from "./manual.mjs";
import { cli, Scratch } from "../scratch.mjs";

const tsconfig = {
  compilerOptions: { strict: true, target: "es2022", module: "nodenext", rootDir: "src", outDir: "dist" },
  include: ["src"],
};

/**
 * `sections` are anchors. `files` are what the page says the reader has, and `init` runs that command first.
 * A `heavy` one drives other tools than the weaver, and so belongs to test/programs/.
 */
export const WALKTHROUGHS = [
  {
    page: "README.md",
    sections: ["see-what-a-program-does", "forbid-something"],
    files: { "tsconfig.json": tsconfig },
  },
  {
    page: "docs/recipes.md",
    sections: ["time-sync-and-async-methods-with-one-advice", "test-that-aspect"],
    packages: ["vitest"],
    files: { "tsconfig.json": tsconfig, "vite.config.mjs": recipeBlock("vite.config.mjs").text },
    heavy: true,
  },
  { page: "docs/getting-started.md", sections: ["getting-started"] },
  { page: "docs/getting-started.md", sections: ["ts-patch"], typescript: "5.9", init: true, heavy: true },
  {
    page: "docs/rules.md",
    sections: ["build-rules", "start-with-old-code", "waive-one-place"],
    files: { "tsconfig.json": tsconfig },
  },
  { page: "docs/front-end.md", sections: ["front-ends"], packages: ["vue"], files: { "tsconfig.json": tsconfig } },
  { page: "docs/load-time.md", sections: ["run-without-a-build"], init: true },
  {
    page: "docs/load-time.md",
    sections: ["advice-inside-dependencies"],
    packages: ["semver"],
    files: { "tsconfig.json": tsconfig },
  },
  {
    page: "docs/aspect-libraries.md",
    sections: ["publishing-one", "using-one", "the-format"],
    files: { "aspects/tsconfig.json": tsconfig, "shop/tsconfig.json": tsconfig, "shop/package.json": {} },
    heavy: true,
  },
];

const isCommands = ({ language }) => language === "sh" || language === "console";

/** Packages are linked in from this checkout instead. */
const onlyInstalls = ({ text }) => /^(?:npm install .*\n)+$/.test(text);

/** The files and commands, up to the last command: nothing would try a file after that. */
export function stepsOf({ page, sections }) {
  const steps = pageNamed(page).blocks.filter(
    (block) => sections.includes(block.section) && (block.fileName || (isCommands(block) && !onlyInstalls(block))),
  );
  return steps.slice(0, steps.findLastIndex(isCommands) + 1);
}

/** A `console` block has commands after `$` among their output. A `sh` block may have a `text` block after it. */
function sessionOf({ language, text, output }) {
  if (language === "sh") return { script: text, output };
  const lines = text.split(/^/m);
  const commands = lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2));
  return { script: commands.join(""), output: lines.filter((line) => !line.startsWith("$ ")).join("") };
}

/** npm must neither reach a registry nor take the settings of this checkout, which it passes on to scripts. */
function environmentIn(project) {
  const inherited = Object.keys(process.env).filter((name) => /^npm_/i.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    npm_config_offline: "true",
    npm_config_legacy_peer_deps: "true",
    npm_config_cache: project.path("node_modules/.cache"),
    PATH: [project.path("node_modules/.bin"), path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
  };
}

/** Where a page writes `[...]`, it has left out the inside of an array. */
function expectOutput(actual, shown, place) {
  const withoutTimes = (text) => text.replace(/[\d.]+ m?s$/gm, "");
  if (!shown.includes("[...]")) return expect(withoutTimes(actual), place).to.equal(withoutTimes(shown));
  const parts = shown.split("[...]").map((part) => part.replace(/[^\w\s]/g, "\\$&"));
  expect(actual, place).to.match(new RegExp(`^${parts.join("\\[.*\\]")}$`));
}

/** Runs a block's commands in a shell. They must succeed, unless the page shows an error. */
export async function typeCommands(project, block) {
  const { script, output: shown } = sessionOf(block);
  // The real npx would ask a registry for a command that is missing.
  const commands = `aspect-weaver() { node "$WEAVER" "$@"; }\nnpx() { "$@"; }\nexec 2>&1\n${script}`;
  const env = { ...environmentIn(project), WEAVER: cli };
  const { status, output } = await project.start(["-ec", commands], { command: "bash", env }).done;
  if (shown !== undefined) expectOutput(output, shown, block.place);
  else expect(output, block.place).not.to.match(/warning TS\d/);
  expect(status, `${block.place}\n${output}`).to.equal(/error TS\d/.test(shown ?? "") ? 1 : 0);
}

export async function follow(walkthrough) {
  const { typescript = "7", packages, files, init } = walkthrough;
  const project = new Scratch({ typescript, packages }).write({ "package.json": {}, ...files });
  mkdirSync(project.path("node_modules/.bin"));
  symlinkSync("../vitest/vitest.mjs", project.path("node_modules/.bin/vitest"));
  symlinkSync("../ts-patch/bin/tspc.js", project.path("node_modules/.bin/tspc"));
  if (init) await project.command("init");
  const steps = stepsOf(walkthrough);
  expect(steps, "The sections have no commands").not.to.deep.equal([]);
  for (const block of steps) {
    if (block.fileName) project.write({ [block.fileName]: block.text });
    else await typeCommands(project, block);
  }
}

export const titleOf = ({ page, sections }) => `${page}#${sections[0]}`;
