// Takes the manual's examples from its pages, runs them, and fails for a code block that nothing tries.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { expect } from "chai";
import { parse } from "jsonc-parser";
import { PAGE, renderApiPage } from "../../scripts/api-page.mjs";
import { EXCERPTS as OF_REFERENCE } from "../support/manual/excerpts.mjs";
import { GUIDE } from "../support/manual/guide.mjs";
import { weaveFiles } from "../support/in-process.mjs";
import { packedPages, pageNamed, pages, recipeBlock } from "../support/manual/manual.mjs";
import { RULE_BLOCKS } from "../support/manual/rule-examples.mjs";
import { checkout } from "../support/scratch.mjs";
import { follow, stepsOf, titleOf, WALKTHROUGHS } from "../support/manual/walkthroughs.mjs";

const read = (...names) => readFileSync(path.join(checkout, ...names), "utf8");
const blocks = pages.flatMap((page) => page.blocks);
const EXCERPTS = [...OF_REFERENCE, ...GUIDE];
const excerpts = EXCERPTS.flatMap((excerpt) => excerpt.blocks);

/** A TypeScript block that names no file is a whole program. It prints the `text` block after it, or nothing. */
const programs = blocks.filter((block) => block.language === "ts" && !block.fileName && !excerpts.includes(block));

const configs = blocks.filter(
  (block) => block.fileName?.endsWith("weaver.config.json") || /"\$schema"/.test(block.text),
);

/** The blocks that the tests of the bundlers and test runners give to the real tools. */
function recipesInUse() {
  const tests = ["builds", "cli", "editor", "frameworks", "hosts", "programs", "support"].flatMap((folder) =>
    readdirSync(path.join(checkout, "test", folder), { recursive: true })
      .filter((name) => name.endsWith(".mjs"))
      .map((name) => read("test", folder, name)),
  );
  const calls = tests.flatMap((text) => [...text.matchAll(/\brecipe\("(.+?)"\)/g)]);
  return calls.map(([, fileName]) => recipeBlock(fileName));
}

describe("the manual's programs", () => {
  for (const { place, text, output = "" } of programs) {
    it(place, async () => {
      const woven = weaveFiles({ "src/main.ts": text });
      expect(woven.messages).to.deep.equal([]);
      expect(await woven.run()).to.deep.equal(output.split("\n").slice(0, -1));
    });
  }
});

describe("the manual's walkthroughs", () => {
  for (const walkthrough of WALKTHROUGHS.filter(({ heavy }) => !heavy)) {
    it(titleOf(walkthrough), () => follow(walkthrough));
  }
});

describe("the manual's excerpts", () => {
  for (const { blocks, check } of EXCERPTS) it(blocks[0].place, () => check(...blocks));
});

describe("the manual", () => {
  it("has no code that is left untried", () => {
    const tried = new Set([
      ...programs,
      ...excerpts,
      ...RULE_BLOCKS,
      ...WALKTHROUGHS.flatMap(stepsOf),
      ...recipesInUse(),
    ]);
    const code = blocks.filter(({ language }) => language !== "sh" && language !== "text");
    const untried = code.filter((block) => !tried.has(block)).map(({ place }) => place);
    expect(untried, "List these in test/support/manual/walkthroughs.mjs or excerpts.mjs").to.deep.equal([]);
  });

  it("has configs that the published schema accepts", () => {
    const validate = new Ajv({ strict: false }).compile(JSON.parse(read("schema.json")));
    expect(configs).not.to.deep.equal([]);
    for (const { place, text } of configs) {
      expect(validate(parse(text)), `${place}: ${JSON.stringify(validate.errors)}`).to.equal(true);
    }
  });

  it("links only to files and headings that exist", () => {
    const links = pages.flatMap((page) => page.links.filter((url) => !url.includes(":")).map((url) => ({ page, url })));
    const broken = links.filter(({ page, url }) => {
      const [file, anchor] = url.split("#");
      const target = file ? path.posix.join(path.posix.dirname(page.name), file) : page.name;
      return anchor ? !pageNamed(target)?.anchors.includes(anchor) : !existsSync(path.join(checkout, target));
    });
    expect(links).not.to.deep.equal([]);
    expect(broken.map(({ page, url }) => `${page.name}: ${url}`)).to.deep.equal([]);
  });

  it("has every export, with a link to its page or with its TSDoc", async () => {
    expect(readFileSync(PAGE, "utf8"), "Run: npm run docs").to.equal(await renderApiPage());
  });

  it("lists every page in the README", () => {
    const [readme, ...documents] = packedPages;
    expect(readme.links).to.include.members(documents.map(({ name }) => name));
  });
});
