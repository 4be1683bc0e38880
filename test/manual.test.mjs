// Compiles the manual's examples. One that is followed by a `text` block is run, and must print that.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { weaveFiles } from "./support/in-process.mjs";
import { checkout } from "./support/scratch.mjs";

const pages = ["README.md", ...readdirSync(path.join(checkout, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const textOf = (page) => readFileSync(path.join(checkout, page), "utf8");

/** Examples that import other files or tools are parts of recipes, which the tests of those tools run. */
function standsAlone(code) {
  return (
    [...code.matchAll(/from "(.*)"/g)].every(([, specifier]) => specifier === "aspect-weaver") &&
    code.includes("import ")
  );
}

describe("the manual", () => {
  for (const page of pages) {
    const text = textOf(page);
    for (const { 1: code, 2: output, index } of text.matchAll(/```ts\n([^]*?)```\n(?:\n```text\n([^]*?)```)?/g)) {
      if (output === undefined && !standsAlone(code)) continue;
      it(`${page}:${text.slice(0, index).split("\n").length}`, async () => {
        const woven = weaveFiles(
          { "src/main.ts": code },
          { packages: ["@types/node", "undici-types"], compilerOptions: { types: ["node"] } },
        );
        expect(woven.weaving.hasErrors, woven.messages.join("\n")).to.equal(false);
        if (output === undefined) return;
        expect(woven.messages).to.deep.equal([]);
        expect(await woven.run()).to.deep.equal(output.trimEnd().split("\n"));
      });
    }
  }

  it("links only to files that exist", () => {
    const targets = pages.flatMap((page) =>
      [...textOf(page).matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, target]) =>
        path.join(path.dirname(page), target),
      ),
    );
    expect(targets).not.to.deep.equal([]);
    expect(targets.filter((target) => !existsSync(path.join(checkout, target)))).to.deep.equal([]);
  });
});
