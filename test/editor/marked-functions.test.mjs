// The editor shows the advice of a function that has its marker from `marked` or from an aspect.
import { expect } from "chai";
import { Editor } from "../support/editor.mjs";
import { Scratch } from "../support/scratch.mjs";

const FILES = {
  "src/access.ts": `import { annotation, Aspect, Before, DeclareAnnotation } from "aspect-weaver";
export const Role = annotation<[name: string]>();
@Aspect()
export class Access {
  @DeclareAnnotation("execution(function purge)") static readonly owners = Role("owner");
  @Before("@marked(Role)") check(): void {}
}`,
  "src/main.ts": `import { marked } from "aspect-weaver";
import { Role } from "./access.js";
export const approve = marked(Role("admin"), (amount: number) => amount);
export function purge(): void {}
export function list(): void {}`,
};

for (const typescript of ["5.9", "7"])
  describe(`marked functions in the editor, on TypeScript ${typescript}`, () => {
    let editor;
    before(async () => (editor = await Editor.open(Scratch.with(FILES, { typescript }))));
    after(() => editor.quit());

    it("have a lens and a hover that name their advice", async () => {
      const lenses = await editor.ask("codeLens", "src/main.ts");
      expect(lenses.map(({ range, command }) => `${range.start.line + 1} ${command.title}`)).to.deep.equal([
        "3 before Access.check",
        "4 before Access.check",
      ]);
      for (const place of ["app|rove", "pur|ge"])
        expect((await editor.ask("hover", "src/main.ts", place)).contents.value, place).to.include("Access.check");
    });
  });
