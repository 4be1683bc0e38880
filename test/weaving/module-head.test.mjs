// What must come first in a module stays first.
import { expect } from "chai";
import { APPLIERS, weaveFiles } from "../support/in-process.mjs";

const tracing = `import { Aspect, Before, type JoinPoint } from "aspect-weaver";
import { level } from "./logger.js";
@Aspect() export class Tracing {
  @Before("execution(* start(..))") enter(jp: JoinPoint) { console.log("advised at", level, jp.signature.name); }
}`;

for (const type of ["module", "commonjs"]) {
  describe(`set-up code, in a package of type ${type}`, () => {
    const start = "function start() {}\nstart();";
    const entries = {
      "bare.ts": `import "./instrument.js";\nimport { level } from "./logger.js";\n${start}\nvoid level;`,
      "after-types.ts": `import type { Level } from "./logger.js"\ntype Own = Level\nimport "./instrument.js" // first\n${start}`,
      "named.ts": `import { sdk } from "./instrument.js"; ${start}\nvoid sdk;`,
      "second.ts": `import { configure } from "./configure.js";\nimport "./instrument.js";\n${start}\nvoid configure;`,
      "passed-on.ts": `export * from "./instrument.js";\n${start}`,
      "beside-a-cycle.ts": `import "./instrument.js";\nimport { ping } from "./ping.js";\n${start}\nvoid ping;`,
      ...(type === "commonjs" && {
        "required.js": `"use strict";\nrequire("./instrument.js");\n${start}\nmodule.exports = { start };`,
        "required-call.js": `require("./configure.js").configure();\nconst { level } = require("./logger.js");\n${start}`,
        "called.ts": `import { configure } from "./configure.js";\nconfigure();\n${start}`,
        "assigned.ts": `import sdk = require("./instrument.js");\n${start}\nvoid sdk;`,
      }),
    };
    const files = {
      "src/tracing.ts": tracing,
      "src/logger.ts": 'export type Level = string;\nexport const level = (globalThis as any).level ?? "unset";',
      "src/configure.ts": 'export function configure() { (globalThis as any).level = "debug"; }',
      "src/instrument.ts": 'import { configure } from "./configure.js";\nexport const sdk = configure();',
      "src/ping.ts": 'import { pong } from "./pong.js";\nexport const ping = (): unknown => pong;',
      "src/pong.ts": 'import { ping } from "./ping.js";\nexport const pong = (): unknown => ping;',
      "src/host.ts": 'import "./plugin.js";\nexport function start() {}',
      "src/plugin.ts": 'import { start } from "./host.js";\nstart();',
      ...Object.fromEntries(Object.entries(entries).map(([name, text]) => [`src/${name}`, text])),
    };
    let woven;
    before(() => (woven = weaveFiles(files, { type, compilerOptions: { allowJs: true } })));

    for (const applier of APPLIERS) {
      it(`runs before what the aspect imports, through the ${applier}`, async () => {
        expect(woven.messages).to.deep.equal([]);
        woven.emit(applier);
        const run = async (name) => [name, await woven.project.run(`dist/${name.replace(/ts$/, "js")}`)];
        const names = Object.keys(entries);
        expect(await Promise.all(names.map(run))).to.deep.equal(
          names.map((name) => [name, ["advised at debug start"]]),
        );
        // This import calls back into its importer, so the aspect has to come first.
        expect(await woven.project.run("dist/host.js")).to.deep.equal(["advised at unset start"]);
      });
    }
  });
}

describe("the head of a woven file", () => {
  const start = "export function start() {}";
  const heads = {
    docblock: ["/** @jest-environment jsdom */\n", `import "./logger.js";\n${start}`],
    "docblock-on-code": ["/**\n * @jest-environment jsdom\n */\n", start],
    "docblock-on-class": ["/** @jest-environment jsdom */\n", "export class Job {\n  start() {}\n}"],
    "docblock-on-constant": ["// @vitest-environment jsdom\n", "export const start = () => {};"],
    detached: ["/*! Licence */\n// @ts-nocheck\n", `\n${start}`],
    reference: ['/// <reference lib="es2022" />\n', start],
    shebang: ["#!/usr/bin/env node\n/** @jsxImportSource preact */\n", start],
    directive: ['// @flow\n"use client";\n', start],
  };
  const files = {
    "src/tracing.ts": tracing,
    "src/logger.ts": "export const level = 1;",
    "src/annotated.ts": `/** @jest-environment jsdom */\n/* @__NO_SIDE_EFFECTS__ */\n${start}`,
    ...Object.fromEntries(Object.entries(heads).map(([name, parts]) => [`src/${name}.ts`, parts.join("")])),
  };
  let woven;
  before(() => (woven = weaveFiles(files)));

  for (const applier of APPLIERS) {
    it(`stays at the top, once, through the ${applier}`, () => {
      woven.emit(applier);
      for (const [name, [head]] of Object.entries(heads)) {
        const output = woven.project.read(`dist/${name}.js`);
        expect(output, name).to.include("tracing.js");
        expect(output.slice(0, head.length), name).to.equal(head);
        expect(output.slice(head.length), name).not.to.include(head);
      }
      const annotated = woven.project.read("dist/annotated.js");
      expect(annotated).to.match(/^\/\*\* @jest-environment jsdom/);
      expect(annotated).to.match(/__NO_SIDE_EFFECTS__ \*\/\s+export function start/);
    });
  }
});
