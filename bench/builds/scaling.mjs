// How the weaver's own time and memory grow with a generated project.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Scratch } from "../../test/support/scratch.mjs";
import { inTurns, row } from "./rows.mjs";

const ownShare = fileURLToPath(new URL("own-share.mjs", import.meta.url));
const ADVICE_PER_ASPECT = 10;

const range = (length) => Array.from({ length }, (_, index) => index);

/** The services import one another as a binary tree. */
function service(index) {
  const parent = Math.floor((index - 1) / 2);
  return `
import type { Handler } from "../handler.js";
${index > 0 ? `import { Service${parent} } from "../area${parent % 50}/service${parent}.js";` : ""}

export class Service${index} implements Handler {
  ${index > 0 ? `readonly parent = new Service${parent}();` : ""}
  handle(amount: number): number {
    return this.step${index}(amount) + this.label().length;
  }
  step${index}(amount: number) {
    return amount + ${index};
  }
  private label(): string {
    return "service";
  }
}
`;
}

/** Each picks one method of one service, and each gets past another stage of matching everywhere else. */
const pointcuts = [
  (n) => `execution(* *.step${n}(..))`,
  (n) => `execution(number Service${n}.handle(number))`,
  (n) => `execution(* Handler.*(..)) && within("src/**/service${n}.ts")`,
  (n) => `call(* Service${n}.lab*())`,
  (n) => `execution(private * *(..)) && this(Service${n})`,
];

function aspect(index) {
  const advice = range(ADVICE_PER_ASPECT).map((place) => {
    const n = index * ADVICE_PER_ASPECT + place;
    // The first advice reaches every service, so that there is code to generate for each file.
    const pointcut = n === 0 ? "execution(* Handler.handle(..))" : pointcuts[n % pointcuts.length](n);
    return `  @Before(${JSON.stringify(pointcut)})\n  advice${n}(jp: JoinPoint): void { runs.push(jp.signature.name); }`;
  });
  return `
import { Aspect, Before, type JoinPoint } from "aspect-weaver";
import { runs } from "../handler.js";

@Aspect()
export class Aspect${index} {
${advice.join("\n")}
}
`;
}

const probe = (files) => `
import { runs } from "./dist/handler.js";
for (let index = 0; index < ${files}; index++) {
  const module = await import("./dist/area" + (index % 50) + "/service" + index + ".js");
  new module["Service" + index]().handle(1);
}
console.log(runs.length);
`;

export function generatedProject(files, advice, typescript = "6") {
  const sources = [
    ...range(files).map((index) => [`src/area${index % 50}/service${index}.ts`, service(index)]),
    ...range(advice / ADVICE_PER_ASPECT).map((index) => [`src/aspects/aspect${index}.ts`, aspect(index)]),
    [
      "src/handler.ts",
      "export interface Handler { handle(amount: number): number }\nexport const runs: string[] = [];",
    ],
    ["probe.js", probe(files)],
  ];
  return Scratch.with(Object.fromEntries(sources), { typescript });
}

function weaving(files, advice) {
  return async () => {
    const project = generatedProject(files, advice);
    const [sample] = await project.run(ownShare, "--expose-gc");
    assert.deepEqual(await project.run("probe.js"), [String(files + advice - 1)], "the number of advice runs");
    return JSON.parse(sample);
  };
}

async function* growth(name, smallName, cases) {
  const [small, large] = await inTurns(1, cases);
  yield row(`The weaver's own time for ${name}`, "time", large, [smallName, small], 12);
  yield row(`The weaver's own memory for ${name}`, "memory", large, [smallName, small], 12);
}

export function moreFiles() {
  return growth("5,000 files", "500 files", [weaving(500, 20), weaving(5000, 20)]);
}

export function moreAdvice() {
  return growth("200 advice", "20 advice", [weaving(500, 20), weaving(500, 200)]);
}

/** As many classes as aspects, and each advice names one class. Ten of each share a file. */
export function pairedProject(count) {
  const tens = (file) => range(10).map((place) => file * 10 + place);
  const classOf = (n) => `export class Service${n} { handle(amount: number): number { return amount + ${n}; } }`;
  const aspectOf = (n) =>
    `@Aspect() export class Aspect${n} { @Before("execution(Service${n}.handle)") note(): void { runs.push(${n}); } }`;
  const head = 'import { Aspect, Before } from "aspect-weaver";\nimport { runs } from "./runs.js";';
  const sources = range(count / 10).flatMap((file) => [
    [`src/services${file}.ts`, tens(file).map(classOf).join("\n")],
    [`src/aspects${file}.ts`, [head, ...tens(file).map(aspectOf)].join("\n")],
  ]);
  const main = 'import { runs } from "./runs.js";\nimport { Service7 } from "./services0.js";';
  return Scratch.with(
    {
      ...Object.fromEntries(sources),
      "src/runs.ts": "export const runs: number[] = [];",
      "src/main.ts": `${main}\nnew Service7().handle(1);\nconsole.log(runs.join());`,
    },
    { typescript: "7" },
  );
}

function building(count) {
  const project = pairedProject(count);
  return async () => {
    const start = performance.now();
    const { status, output } = await project.weave();
    const time = performance.now() - start;
    assert.deepEqual([status, output, await project.run()], [0, "", ["7"]]);
    return { time };
  };
}

export async function* moreAspects() {
  const [small, large] = await inTurns(5, [building(300), building(3000)]);
  yield row("Building 3,000 aspects and classes on TypeScript 7", "time", large, ["300 of each", small], 12);
}
