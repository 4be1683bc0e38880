const KINDS = ["before", "after", "afterReturning", "afterThrowing", "around"];

/** Handlers take only before advice, so where fields are advised they get one of their own. */
export function countersFor(pointcut) {
  return pointcut?.includes("get(") ? [...KINDS, "handler"] : KINDS;
}

/** An aspect that counts its advice in `globalThis.adviceCounts`. Without a pointcut it has none. */
export function observer(pointcut) {
  const advice = `
  @AfterThrowing({ pointcut: P, throwing: "error" })
  afterThrowing(error: unknown): void { counts.afterThrowing++; }
  @Before(P)
  before(jp: JoinPoint): void { if (jp.signature.name && jp.args.length >= 0) counts.before++; }
  @Around(P)
  around(jp: ProceedingJoinPoint): unknown { counts.around++; return jp.proceed(); }
  @AfterReturning({ pointcut: P, returning: "result" })
  afterReturning(result: unknown): void { counts.afterReturning++; }
  @After(P)
  after(): void { counts.after++; }`;
  const counters = countersFor(pointcut);
  const handler = counters.includes("handler") ? '@Before("handler(*)") handler(): void { counts.handler++; }' : "";
  return `
import { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from "aspect-weaver";
import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";

const P = ${JSON.stringify(pointcut ?? "")};
const counts = ((globalThis as any).adviceCounts ??= { ${counters.map((kind) => `${kind}: 0`).join(", ")} });

@Aspect()
export class Observer {${handler}${pointcut ? advice : ""}
}
`;
}

/** Unchecked, as the libraries are written for other compiler options. The weaver must have nothing to say. */
export async function build(project, pointcut) {
  const { output } = await project.weave("--noCheck");
  if (output.trim() !== "")
    throw new Error(`Building with ${pointcut ?? "no advice"} printed:\n${output.slice(0, 4000)}`);
}

export const compilerOptions = {
  strict: true,
  target: "es2020",
  module: "nodenext",
  lib: ["esnext", "dom"],
  types: [],
  rootDir: "src",
  outDir: "dist",
};
