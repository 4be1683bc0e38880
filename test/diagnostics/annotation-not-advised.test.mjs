import { expect } from "chai";
import { weaveFiles } from "../support/in-process.mjs";

/** The warnings for `code`, under advice with the pointcut. */
function warningsFor(pointcut, code, suppression = "") {
  const { weaving } = weaveFiles(
    {
      "src/main.ts": `import { annotation, Aspect, Before, SuppressWeaveWarnings } from "aspect-weaver";
        const Guarded = annotation(), Handed = annotation({ inherited: true }), Composed = () => Guarded();
        const wrap = <T>(work: T): T => work;
        function plain() {}
        @Aspect() export class Guard { ${suppression} @Before(${JSON.stringify(pointcut)}) check() {} }
        ${code}`,
    },
    { compilerOptions: { experimentalDecorators: true }, typeCheck: false },
  );
  return weaving.diagnostics.filter(({ rule }) => rule === "annotationNotAdvised");
}

describe("annotationNotAdvised", () => {
  const reported = [
    ["@Guarded", "@Guarded() class A { m() {} }", "@Guarded on A", 'add "|| @within(Guarded)"'],
    ["@Guarded", "@Composed() class A { m() {} }", "@Guarded on A", "here it stands on a class"],
    ["@Guarded", "class A { @Guarded() size = 1; }", "@Guarded on A.size", "get(@Guarded *)"],
    ["@Guarded", "class A { @Guarded() m = wrap(plain); }", "@Guarded on A.m", "on the function itself"],
    ["@Guarded", "class A { m(@Guarded() id: string) {} }", "@Guarded on a parameter of A.m", "@Guarded (*)"],
    ["@Guarded", "class A { /** @noweave */ @Guarded() m() {} }", "@Guarded on A.m", "The @noweave comment"],
    ["@within(Guarded)", "class A { @Guarded() m() {} }", "@Guarded on A.m", 'add "|| @annotation(Guarded)"'],
    ["get(@Guarded *)", "/** @Guarded */ function f() {}", "@Guarded on f", "looks for it on a field"],
    ["execution(@Guarded *)", "class A { @Guarded() m = wrap(() => {}); }", "@Guarded on A.m", "callback(@Guarded *)"],
    ["@within(Guarded)", "@Guarded() class A {} class B extends A { m() {} }", "@Guarded on A", "inherited: true"],
    ["@within(Guarded)", "class A { m() {} } @Guarded() class B extends A {}", "@Guarded on B", "@this(Guarded)"],
    ["@cached", "/** @cached */ const LIMIT = 3;", "@cached on LIMIT", "none is written here"],
    ["@cached", "/** @cached */ const load = wrap(function named() {});", "@cached on load", "on the function itself"],
    ["@cached", "abstract class A { /** @cached */ abstract m(): void; }", "@cached on A.m", "each implementation"],
    ["@cached", "/** @cached */ wrap(plain);", "@cached on this code", "none is written here"],
  ];
  for (const [pointcut, code, subject, note] of reported) {
    it(`reports ${code} under ${pointcut}`, () => {
      const warnings = warningsFor(pointcut, code);
      expect(warnings.map(({ message, location }) => `${location.line}: ${message}`)).to.deep.equal([
        `6: ${subject} has no effect on any advice`,
      ]);
      expect(warnings[0].notes.join(" ")).to.contain("Guard.check (src/main.ts:5)").and.contain(note);
    });
  }

  const silent = [
    [
      "@Guarded",
      "class A { @Guarded() m() {} @Guarded() n = () => {}; @Guarded() o = wrap(() => {}); @Guarded() get p() { return 1; } }",
    ],
    ["@Guarded", "class A { @Guarded() m?: () => void; } function arm(a: A) { a.m = () => {}; }"],
    ["@Guarded || @within(Guarded)", "@Guarded() class A { @Guarded() m() {} } @Guarded() class Empty {}"],
    ["@Guarded && execution(async B.*) && args(string)", "class A { @Guarded() m() {} @Guarded() size = 1; }"],
    ["@Guarded && !within(A)", "@Guarded() class A { @Guarded() size = 1; }"],
    ["@Guarded && !@within(Guarded)", "@Guarded() class A { m() {} }"],
    ["execution(*) && !@Guarded", "@Guarded() class A { m() {} }"],
    ["call(@Guarded *)", "class A { @Guarded() neverCalled() {} }"],
    ["set(@Guarded *)", "class A { @Guarded() size = 1; constructor(@Guarded() readonly id: string) {} }"],
    ["call(*) && @withincode(Guarded)", "class A { @Guarded() m() {} }"],
    ["cflow(@Guarded) && call(*)", "class A { @Guarded() m() {} }"],
    ["execution(*(@Guarded (*)))", "class A { m(@Guarded() id: string) {} }"],
    ["@within(Handed)", "@Handed() class A {} class B extends A { m() {} }"],
    ["within((@Guarded *)+)", "@Guarded() class A {} class B extends A { m() {} }"],
    ["@this(Guarded)", "class A { m() {} } @Guarded() class B extends A {}"],
    ["@cached", "interface A { /** @cached */ m(): void } /** @cached */ function f(): void; function f() {}"],
    ["@cached", "/** @cached */ export const load = wrap(() => {}); wrap(/** @cached */ () => {});"],
    [
      "@cached",
      "const api = { /** @cached */ get() {}, /** @cached */ put: () => {} }; /** @cached */ export default () => {};",
    ],
    ["@deprecated", "/** @deprecated */ const LIMIT = 3; /** @deprecated */ interface Old {}"],
    ["@annotation(*)", "@Guarded() class A { m() {} }"],
  ];
  for (const [pointcut, code] of silent) {
    it(`passes ${code} under ${pointcut}`, () =>
      expect(warningsFor(pointcut, code).map(({ message }) => message)).to.deep.equal([]));
  }

  it("can be suppressed on the advice", () => {
    const suppression = '@SuppressWeaveWarnings("annotationNotAdvised")';
    expect(warningsFor("@Guarded", "@Guarded() class A { m() {} }", suppression)).to.deep.equal([]);
  });
});
