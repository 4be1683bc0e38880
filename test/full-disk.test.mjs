import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { expect } from "chai";
import { openFixture } from "./support/fixtures.mjs";

describe("a full disk", () => {
  for (const typescript of ["5.9", "7"]) {
    it(`fails the build on TypeScript ${typescript}, and the next one is right`, async function () {
      // Every write to this device fails as on a full disk.
      if (!existsSync("/dev/full")) this.skip();
      const { project } = openFixture("order", typescript);
      mkdirSync(project.path("dist"));
      symlinkSync("/dev/full", project.path("dist/main.js"));
      const { status, output } = await project.weave();
      expect(output)
        .to.match(/main\.js.*no space left/i)
        .and.not.to.contain("    at ");
      expect(status).to.equal(1);
      rmSync(project.path("dist/main.js"));
      expect((await project.weave()).status).to.equal(0);
      expect(await project.run()).to.have.lengthOf(5);
    });
  }
});
