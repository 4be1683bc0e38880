// Test runners move mocks above a file's imports, the weaver's among them.
import { expect } from "chai";
import { Scratch } from "../support/scratch.mjs";

const files = {
  "src/clock.ts": "export const now = (): number => 1;",
  "src/seen.ts": "export const seen: string[] = [];",
  "src/tracing.ts": `import { After, Around, Aspect, Before, type JoinPoint, type ProceedingJoinPoint } from "aspect-weaver";
    import { seen } from "./seen.js";
    @Aspect() export class Tracing {
      @Before("execution(* fake*(..))") enter(jp: JoinPoint) { seen.push(jp.signature.name); }
      @Around("call(* fake*(..))") wrap(jp: ProceedingJoinPoint): unknown { return jp.proceed(); }
      @After("execution(* fake*(..)) && cflow(execution(* fake*(..)))") leave() {}
      @Before("(get(* *) || call(* *(..)) || callback(*)) && within(\\"src/*.test.ts\\")") read() {}
    }`,
};

const check = `test("mocks", () => {
  expect(now()).toBe(2);
  fakeLate();
  expect(seen).toEqual(["fakeClock", "fakeLate"]);
});
function fakeLate(): any {}`;

describe("hoisted mocks", () => {
  it("run unadvised in vi.hoisted, and advised in a factory of vi.mock", async () => {
    const project = Scratch.with(
      {
        ...files,
        "vite.config.mjs": 'import weaver from "aspect-weaver/vite";\nexport default { plugins: [weaver()] };',
        "src/clock.test.ts": `import { expect, test, vi } from "vitest";
          import { now } from "./clock.js";
          import { seen } from "./seen.js";
          const { time } = vi.hoisted(() => {
            const fakeTime = (offset?: number): any => fakeLate() ?? 2;
            return { time: fakeTime() };
          });
          vi.mock("./clock.js", () => {
            const fakeClock = () => ({ now: () => time });
            return fakeClock();
          });
          ${check}`,
      },
      { packages: ["vite", "vitest"] },
    );
    const { status, output } = await project.node("node_modules/vitest/vitest.mjs", "run");
    expect(output).to.match(/Tests\s+1 passed/);
    expect(status, output).to.equal(0);
  });

  it("run advised in a factory of jest.mock, under Babel, which checks it for outside variables, and ts-jest", async () => {
    const project = Scratch.with(
      {
        ...files,
        "src/jest.d.ts":
          "interface Jest { mock(path: string, factory: () => unknown): Jest; unmock(path: string): Jest }\ndeclare const jest: Jest, test: any, expect: any;",
        "src/clock.test.ts": `import { now } from "./clock.js";
          import { seen } from "./seen.js";
          jest.unmock("./seen.js").mock("./clock.js", () => {
            const fakeClock = () => ({ now: () => 2 });
            return fakeClock();
          });
          ${check}`,
      },
      { type: "commonjs", packages: ["jest", "ts-jest"] },
    );
    expect((await project.weave()).status).to.equal(0);
    const sources = {
      roots: ["src"],
      transform: { "\\.ts$": "aspect-weaver/transformer" },
      moduleNameMapper: { "^(\\./.*)\\.js$": "$1" },
    };
    for (const config of [{ roots: ["dist"] }, sources]) {
      project.write({ "jest.config.json": config });
      const { status, output } = await project.node("node_modules/jest/bin/jest.js", "--no-cache");
      expect(output).to.match(/Tests:\s+1 passed/);
      expect(status, output).to.equal(0);
    }
  });
});
