// The programs under hazards/ must do the same woven as unwoven.
import { expect } from "chai";
import { APPLIERS, weaveFiles } from "./support/in-process.mjs";
import { hazardSource, observers, observing, outcomesIn, projectOfCases, STACKED } from "./support/observers.mjs";

const sources = Object.fromEntries(
  ["parameters", "bodies", "calls", "properties"].map((name) => [name, hazardSource(name)]),
);

const joinPoints = {
  execution: "execution(* *(..))",
  call: "call(* *(..))",
};
const everywhere = Object.values(joinPoints).join(" || ");

/** Advice must run in every case, except where a case gives it no occasion. */
function mayRunUnadvised(kinds) {
  const throwing = "throwing what is no error";
  if (kinds.join() === "afterThrowing") return (name) => name !== throwing;
  return (name) => kinds.join() === "afterReturning" && name === throwing;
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
      expect(woven.messages).to.deep.equal([]);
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

    for (const kind of Object.keys(observers)) it(`changes nothing: ${kind}`, () => check([kind], everywhere));
    for (const [name, pointcut] of Object.entries(joinPoints))
      it(`changes nothing: all kinds at each ${name}`, () => check(STACKED, pointcut));
    it("changes nothing: all kinds at every join point", () => check(STACKED, everywhere));
  });
}
