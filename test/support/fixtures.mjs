// A fixture is a folder under `fixtures/` with a whole project and an `expected/` folder:
//
//   expected/build.txt   what `aspect-weaver weave` prints
//   expected/run.txt     what `node dist/main.js` then prints; absent if the build must fail
//   expected/woven/      the emitted files that `woven` lists, once for each applier
//   fixture.json         optional: { "flags": [...], "packages": [...], "woven": ["main.js"] }
//
// UPDATE_FIXTURES=1 writes the expected files anew. Read the diff before you commit it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { checkout, Scratch } from "./scratch.mjs";

const root = path.join(checkout, "fixtures");

/** Compilers differ in how they print, so woven output is recorded on one compiler for each applier. */
const RECORDED_ON = { 5.9: "tree", 7: "text" };

export const fixtureNames = readdirSync(root, { recursive: true })
  .filter((name) => path.basename(name) === "tsconfig.json" && !name.includes("node_modules"))
  .map((name) => path.dirname(name))
  .filter((name, _, all) => !all.some((outer) => name.startsWith(outer + path.sep)))
  .sort();

function readIfPresent(fileName) {
  return existsSync(fileName) ? readFileSync(fileName, "utf8") : undefined;
}

/** `actual` is undefined for a file that must be absent. */
function checkFile(fileName, actual) {
  if (process.env.UPDATE_FIXTURES) {
    mkdirSync(path.dirname(fileName), { recursive: true });
    if (actual === undefined) rmSync(fileName, { force: true });
    else writeFileSync(fileName, actual);
  }
  expect(actual, path.relative(root, fileName)).to.equal(readIfPresent(fileName));
}

export function openFixture(name, typescript) {
  const {
    flags = [],
    packages = [],
    woven = [],
  } = JSON.parse(readIfPresent(path.join(root, name, "fixture.json")) ?? "{}");
  const project = new Scratch({ typescript, packages }).copy(path.join(root, name));
  rmSync(project.path("dist"), { recursive: true, force: true });
  return { project, flags, woven };
}

export async function checkFixture(name, typescript) {
  const { project, flags, woven } = openFixture(name, typescript);
  const build = await project.weave(...flags);
  const run = build.status === 0 ? (await project.run()).map((line) => `${line}\n`).join("") : undefined;
  const expected = path.join(root, name, "expected");
  checkFile(path.join(expected, "build.txt"), build.output);
  checkFile(path.join(expected, "run.txt"), run);
  const applier = RECORDED_ON[typescript];
  for (const file of applier ? woven : [])
    checkFile(path.join(expected, "woven", applier, file), project.read(path.join("dist", file)));
  if (run === undefined)
    expect({ status: build.status, emitted: existsSync(project.path("dist")) }).to.deep.equal({
      status: 1,
      emitted: false,
    });
}
