import type { JoinPointData } from "../data.js";
import { element, type Child } from "./dom.js";
import {
  counted,
  dot,
  heading,
  joinPointRow,
  listSection,
  placeLink,
  problemRow,
  runtimeTestTag,
  section,
} from "./parts.js";
import { joinPointsByAdvice, report } from "./report.js";

export function adviceView(index: number): Child {
  const advice = report.advice[index];
  if (!advice) return undefined;
  const joinPoints = joinPointsByAdvice.get(index) ?? [];
  const problems = report.problems.filter(({ file, line }) => file === advice.file && line === advice.line);
  const rowOf = (joinPoint: JoinPointData): HTMLElement => {
    const isTested = joinPoint.steps.some((step) => step.advice === index && step.hasRuntimeTest);
    return joinPointRow(joinPoint, isTested && runtimeTestTag());
  };
  return [
    heading([dot(advice.aspect), advice.name], `${advice.kind} advice, declared at `, placeLink(advice)),
    section("Pointcut", element("pre", "panel pointcut", advice.pointcut)),
    listSection("Warnings", problems, problemRow),
    listSection(counted(joinPoints.length, "join point"), joinPoints, rowOf) ||
      section("Join points", element("p", "muted", "This advice applies nowhere.")),
  ];
}
