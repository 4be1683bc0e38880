// A fixture is a folder under `fixtures/` with a whole project and an `expected/` folder:
//
//   expected/build.txt   what `aspect-weaver weave` prints
//   expected/run.txt     what `node dist/main.js` then prints; absent if the build must fail
//   fixture.json         optional: { "flags": [...], "packages": [...] }
//
// UPDATE_FIXTURES=1 writes the expected files anew. Read the diff before you commit it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { checkout, Scratch } from "./scratch.mjs";

const root = path.join(checkout, "fixtures");

export const fixtureNames = readdirSync(root, { recursive: true })
  .filter((name) => path.basename(name) === "tsconfig.json" && !name.includes("node_modules"))
  .map((name) => path.dirname(name))
  .filter((name, _, all) => !all.some((outer) => name.startsWith(outer + path.sep)))
  .sort();

function readIfPresent(fileName) {
  return existsSync(fileName) ? readFileSync(fileName, "utf8") : undefined;
}

export function openFixture(name, typescript) {
  const { flags = [], packages = [] } = JSON.parse(readIfPresent(path.join(root, name, "fixture.json")) ?? "{}");
  const project = new Scratch({ typescript, packages }).copy(path.join(root, name));
  rmSync(project.path("dist"), { recursive: true, force: true });
  return { project, flags };
}

export async function checkFixture(name, typescript) {
  const { project, flags } = openFixture(name, typescript);
  const build = await project.weave(...flags);
  const run = build.status === 0 ? (await project.run()).map((line) => `${line}\n`).join("") : undefined;
  const expected = path.join(root, name, "expected");
  if (process.env.UPDATE_FIXTURES) {
    rmSync(expected, { recursive: true, force: true });
    mkdirSync(expected);
    writeFileSync(path.join(expected, "build.txt"), build.output);
    if (run !== undefined) writeFileSync(path.join(expected, "run.txt"), run);
  }
  expect(build.output).to.equal(readIfPresent(path.join(expected, "build.txt")));
  expect(run).to.equal(readIfPresent(path.join(expected, "run.txt")));
  if (run === undefined)
    expect({ status: build.status, emitted: existsSync(project.path("dist")) }).to.deep.equal({
      status: 1,
      emitted: false,
    });
}
