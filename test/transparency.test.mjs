// The programs under hazards/ must do the same woven as unwoven.
import { expect } from "chai";
import { APPLIERS, weaveFiles } from "./support/in-process.mjs";
import {
  everywhere,
  hazardSource,
  inFlows,
  joinPoints,
  observers,
  observing,
  outcomesIn,
  projectOfCases,
  STACKED,
} from "./support/observers.mjs";

const sources = Object.fromEntries(
  ["parameters", "bodies", "calls", "properties"].map((name) => [name, hazardSource(name)]),
);

/** Advice must run in every case, except where a case gives it no occasion. */
function mayRunUnadvised(kinds) {
  const throwing = "throwing what is no error";
  return (name) => kinds.join() === (name === throwing ? "afterReturning" : "afterThrowing");
}

const builds = {
  "ES2022 modules": { compilerOptions: { target: "es2022" } },
  "ES2015 CommonJS": { compilerOptions: { target: "es2015" }, type: "commonjs" },
};

for (const [build, settings] of Object.entries(builds)) {
  describe(`observing advice, built as ${build}`, () => {
    let unwoven;
    before(async () => {
      unwoven = outcomesIn(await weaveFiles(projectOfCases(sources, "export {};"), settings).run("unwoven"));
      expect(unwoven.failed).to.deep.equal([]);
    });

    async function check(kinds, pointcut) {
      const woven = weaveFiles(projectOfCases(sources, observing(kinds, pointcut)), { ...settings, typeCheck: false });
      // This constructor has no one place at which its `super(...)` has returned.
      const refused = woven.weaving.plan.omissions.map(
        ({ reason, shadow }) => `${reason} ${shadow.member.declaringType.name}`,
      );
      expect(refused.filter((omission) => omission !== "cannotWeave Bare")).to.deep.equal([]);
      for (const applier of APPLIERS) {
        const { effects, unadvised } = outcomesIn(await woven.run(applier));
        expect(effects, applier).to.deep.equal(unwoven.effects);
        const mayMiss = mayRunUnadvised(kinds);
        expect(
          unadvised.filter((name) => !mayMiss(name)),
          applier,
        ).to.deep.equal([]);
      }
    }

    // Lowering only matters to the three ways of weaving a body: as it is, with its result caught, and moved.
    const isLowered = settings.compilerOptions.target === "es2015";
    const alone = isLowered ? ["before", "afterReturning", "around"] : Object.keys(observers);
    for (const kind of alone) it(`changes nothing: ${kind}`, () => check([kind], everywhere));
    it("changes nothing: all kinds at every join point", () => check(STACKED, everywhere));
    if (isLowered) return;
    for (const name of ["execution", "call"])
      it(`changes nothing: all kinds at each ${name}`, () => check(STACKED, () => joinPoints[name]));
    it("changes nothing: in control flows", () => check(["before", "after"], inFlows));
  });
}
