// Aspects whose advice only observes, and the means to compare a program under them with the unwoven one.
import { readFileSync } from "node:fs";
import { expect } from "chai";

/** Advice that keeps its join point to itself is woven in another way than advice that hands it on. */
const READ = "seen({ kind: jp.kind, args: jp.args });";

/** Each is a method of an aspect. Those that take the join point make the weaver capture the arguments. */
export const observers = {
  before: (pointcut) => `@Before(${pointcut}) before(jp: JoinPoint) { seen(jp); }`,
  after: (pointcut) => `@After(${pointcut}) after() { seen(); }`,
  afterReturning: (pointcut) =>
    `@AfterReturning({ pointcut: ${pointcut}, returning: "result" }) returned(jp: JoinPoint, result: unknown) { ${READ} }`,
  afterThrowing: (pointcut) =>
    `@AfterThrowing({ pointcut: ${pointcut}, throwing: "error" }) threw(error: unknown) { seen(); }`,
  around: (pointcut) =>
    `@Around(${pointcut}) around(jp: ProceedingJoinPoint): unknown { ${READ} return jp.proceed(); }`,
  aroundPassingArguments: (pointcut) =>
    `@Around(${pointcut}) passing(jp: ProceedingJoinPoint): unknown { seen(jp); return jp.proceed(...jp.args); }`,
};

/** Every kind outside around advice, and every kind inside it. */
export const STACKED = [
  "after",
  "before",
  "around",
  "afterThrowing",
  "afterReturning",
  "aroundPassingArguments",
  "before",
  "after",
];

const IN_CASES = 'within("src/cases/**") && !within("src/cases/harness.ts") && !call(* "src/cases/harness.ts".*(..))';

export const joinPoints = {
  // The callback that is the case itself is left out, so that a case in which no advice ran still shows.
  execution: "execution(* *(..)) || (callback(* *(..)) && !callback(* test(..))) || execution(*.new(..))",
  call: "call(* *(..)) || call(*.new(..))",
  field: "get(* *) || set(* *)",
};

/** Every kind of join point that a kind of advice can take. */
export function everywhere(kind) {
  const wraps = kind.startsWith("around") || kind === "afterThrowing";
  const others = [...(wraps ? [] : ["staticinitialization(*)"]), ...(kind === "before" ? ["handler(*)"] : [])];
  return [...Object.values(joinPoints), ...others].join(" || ");
}

/** The same, with each execution and call also the start of a control flow. */
export function inFlows(kind) {
  return `(${everywhere(kind)}) && cflow((${joinPoints.execution} || ${joinPoints.call}) && ${IN_CASES})`;
}

/** One aspect for each kind of advice, the first outermost, on the code under `src/cases`. */
export function observing(kinds, joinPointsFor) {
  const aspects = kinds.map((kind, index) => {
    const pointcut = JSON.stringify(`(${joinPointsFor(kind)}) && ${IN_CASES}`);
    return `@Aspect() @Order(${index}) export class Observer${index} { ${observers[kind](pointcut)} }`;
  });
  if (kinds === STACKED) {
    const pointcut = JSON.stringify("adviceexecution() && within(Observer*)");
    aspects.push(`@Aspect() export class Overseer { ${observers.around(pointcut)} ${observers.after(pointcut)} }`);
  }
  return `import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Order } from "aspect-weaver";
    import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
    import { seen } from "./cases/harness.js";
    ${aspects.join("\n")}`;
}

export function hazardSources(names = ["parameters.ts", "bodies.ts", "calls.ts", "properties.ts"]) {
  const read = (name) => readFileSync(new URL(`../hazards/${name}`, import.meta.url), "utf8");
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

/** A project that runs the cases in each of the sources, which are given by their file names. */
export function projectOfCases(sources, aspects) {
  const imports = Object.keys(sources).map((name) => `import "./cases/${name.replace(/\.ts$/, ".js")}";\n`);
  return {
    ...Object.fromEntries(
      Object.entries({ ...sources, ...hazardSources(["harness.ts"]) }).map(([name, text]) => [
        `src/cases/${name}`,
        text,
      ]),
    ),

    "src/aspects.ts": aspects,
    "src/main.ts": `${imports.join("")}import { runAll } from "./cases/harness.js";\nvoid runAll();`,
  };
}

/** By the name of each case: what it did, and how often advice ran in it. */
export function outcomesIn(lines) {
  const cases = lines.map((line) => JSON.parse(line));
  return {
    effects: Object.fromEntries(
      cases.map(({ name, trace, failure }) => [name, failure ? [...trace, `failed: ${failure}`] : trace]),
    ),
    failed: cases.filter(({ failure }) => failure).map(({ name }) => name),
    unadvised: cases.filter(({ runs }) => runs === 0).map(({ name }) => name),
  };
}

/** Case by case, as a difference between the wholes would be too long for the test runner to show. */
export function expectSameEffects(woven, unwoven, label) {
  expect(Object.keys(woven.effects), label).to.deep.equal(Object.keys(unwoven.effects));
  for (const [name, effects] of Object.entries(unwoven.effects))
    expect(woven.effects[name], `${label}: ${name}`).to.deep.equal(effects);
}
