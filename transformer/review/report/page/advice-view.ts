import type { JoinPointData } from "../data.js";
import { adviceAddressed } from "./address.js";
import { element, type Child } from "./dom.js";
import {
  adviceRow,
  counted,
  dot,
  goneView,
  heading,
  joinPointRow,
  listSection,
  placeLink,
  problemRow,
  runtimeTestTag,
  section,
} from "./parts.js";
import { joinPointsByAdvice, report } from "./report.js";

export function adviceView(parameters: URLSearchParams): Child {
  const name = parameters.get("name") ?? "";
  const found = adviceAddressed(parameters);
  if (found.length === 0) return goneView(name);
  if (found.length === 1) return oneAdvice(found[0]!);
  return [heading(name, "More than one advice has this name."), listSection("Advice", found, adviceRow)];
}

function oneAdvice(index: number): Child {
  const advice = report.advice[index]!;
  const markers = advice.markers.length > 0 ? ` for ${advice.markers.join(" and ")}` : "";
  const joinPoints = joinPointsByAdvice.get(index) ?? [];
  const problems = report.problems.filter(({ file, line }) => file === advice.file && line === advice.line);
  const rowOf = (joinPoint: JoinPointData): HTMLElement => {
    const isTested = joinPoint.steps.some((step) => step.advice === index && step.hasRuntimeTest);
    return joinPointRow(joinPoint, isTested && runtimeTestTag());
  };
  return [
    heading([dot(advice.aspect), advice.name], `${advice.kind} advice${markers}, declared at `, placeLink(advice)),
    section("Pointcut", element("pre", "panel pointcut", advice.pointcut)),
    listSection("Warnings", problems, problemRow),
    listSection(counted(joinPoints.length, "join point"), joinPoints, rowOf) ||
      section("Join points", element("p", "muted", "This advice applies nowhere.")),
  ];
}
