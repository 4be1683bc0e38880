// The commands keep V8's code for their own modules. Whatever happens to that, they do the same.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { Scratch } from "../support/scratch.mjs";

describe("the code cache", () => {
  it("is harmless when it is damaged, or older than the weaver's code", async () => {
    const project = new Scratch();
    rmSync(project.path("node_modules/aspect-weaver"));
    project.installWeaver();
    const weaver = (name) => project.path("node_modules/aspect-weaver", name);
    const help = async () => (await project.node(weaver("dist/bin/aspect-weaver.js"), "--help")).output;
    const expected = await help();
    const folder = weaver("node_modules/.cache/aspect-weaver");
    const [name] = readdirSync(folder);
    const cache = `${folder}/${name}`;
    const intact = readFileSync(cache);

    for (const damaged of [intact.subarray(0, 5000), Buffer.from(intact).fill(7, 3000, 90_000), ""]) {
      writeFileSync(cache, damaged);
      expect(await help()).to.equal(expected);
      expect(readFileSync(cache).length).to.be.above(intact.length / 2);
    }

    // V8 itself compares only the length of a source.
    const dispatch = weaver("dist/bin/dispatch.js");
    writeFileSync(dispatch, readFileSync(dispatch, "utf8").replace("Usage:", "USAGE:"));
    expect(await help()).to.equal(expected.replace("Usage:", "USAGE:"));
  });
});
