// Finds the advice or the shadows that `explain FILE:LINE` is asking about.
import type { Advice, Pointcut } from "../../aspects/aspect.js";
import { childrenOf } from "../../aspects/bindings.js";
import { linesOf } from "../../lines.js";
import { aspectCodeIn } from "../../lint/why/obstacles.js";
import type { Introduced } from "../../match/plan/introductions.js";
import { namesByKindOf, SHADOW_KINDS } from "../../match/designators/kinds.js";
import type { Plan } from "../../match/plan/plan.js";
import type { Location, Shadow, SourceUnit } from "../../model/model.js";
import type { Span } from "../../model/shapes.js";
import { endOf } from "../formats/sources.js";
import { byPlace } from "./shadows.js";

export type Subject =
  | { readonly kind: "advice"; readonly advice: readonly Advice[] }
  | {
      readonly kind: "shadows";
      readonly shadows: readonly Shadow[];
      /** Of kinds that no advice is about, so that there is nothing to explain. */
      readonly others: readonly Shadow[];
    }
  | { readonly kind: "nothing"; readonly nearest: readonly Shadow[] };

/** Advice that is declared there; or else the shadows on the line, and the function that it belongs to. */
export function subjectAt(plan: Plan, fileName: string, line: number): Subject {
  const all = plan.aspects.flatMap((aspect) => aspect.advice);
  const declared = all.filter((advice) => isDeclaredAt(plan, advice, fileName, line));
  if (declared.length > 0) return { kind: "advice", advice: declared };
  const unit = plan.project.units.find((candidate) => candidate.fileName === fileName);
  if (!unit) return { kind: "nothing", nearest: [] };
  // No search finds the values of fields, which only guards are woven around.
  const held = plan.shadows
    .map(({ shadow }) => shadow)
    .filter((each) => each.unit === unit && ["heldFunction", "openField"].includes(each.shape.kind));
  const inFile = [...SHADOW_KINDS.flatMap((kind) => unit.shadows(kind, () => true)), ...held].sort(byPlace);
  const onLine = inFile.filter(({ location }) => location.line === line);
  const withoutCallbacks = inFile.filter(({ member }) => !member.isCallback);
  const named = functionAround(unit, withoutCallbacks, line);
  const enclosing = all.filter(({ method }) => named?.member === method);
  if (enclosing.length > 0) return { kind: "advice", advice: enclosing };
  const kinds = new Set(all.flatMap(({ pointcut }) => [...namesByKindOf(pointcut).keys()]));
  const planned = new Set(plan.shadows.map(({ shadow }) => shadow));
  const asksForCallbacks = all.some(({ pointcut }) => namesCallbacks(pointcut));
  // Otherwise a callback such as that of `items.map(...)` is just a part of the function around it.
  const standsAlone = (shadow: Shadow): boolean =>
    asksForCallbacks || planned.has(shadow) || !!shadow.member.declaredAs || shadow.enclosingCode.length === 0;
  const standing = inFile.filter((shadow) => !shadow.member.isCallback || standsAlone(shadow));
  const around = functionAround(unit, standing, line);
  const isAskedFor = (shadow: Shadow): boolean =>
    shadow.member.isCallback ? standsAlone(shadow) : kinds.has(shadow.kind);
  const relevant = onLine.filter((shadow) => planned.has(shadow) || isAskedFor(shadow) || shadow === around);
  const shadows = relevant.length > 0 ? relevant : around ? [around] : onLine;
  if (shadows.length > 0)
    return { kind: "shadows", shadows, others: onLine.filter((shadow) => !shadows.includes(shadow)) };
  const advisable = inFile.filter((shadow) => !aspectCodeIn(plan)(shadow));
  const before = advisable.findLast(({ location }) => location.line < line);
  const after = advisable.find(({ location }) => location.line > line);
  return { kind: "nothing", nearest: [before, after].filter((shadow) => shadow !== undefined) };
}

/** The introductions that are declared on the line, and those that give members to a class that is named on it. */
export function introductionsAt(plan: Plan, fileName: string, line: number): Introduced[] {
  const isHere = ({ location }: { location: Location }): boolean =>
    location.fileName === fileName && location.line === line;
  return plan.introductions.filter(
    ({ introduction, targets }) => isHere(introduction) || isHere(introduction.field) || targets.some(isHere),
  );
}

function namesCallbacks(pointcut: Pointcut): boolean {
  const isOwn =
    pointcut.kind === "passedto" ||
    pointcut.kind === "attribute" ||
    (pointcut.kind === "kinded" && pointcut.isCallback === true);
  return isOwn || childrenOf(pointcut).some(namesCallbacks);
}

/** On its decorator or its entry in the config, or on the name of its method. */
function isDeclaredAt({ project }: Plan, { location, method }: Advice, fileName: string, line: number): boolean {
  return [location, method.location].some(
    (place) => place.fileName === fileName && place.line <= line && line <= endOf(project, place).endLine,
  );
}

/** The innermost function whose text, with its decorators, takes in the line. */
function functionAround({ text }: SourceUnit, shadows: readonly Shadow[], line: number): Shadow | undefined {
  const { start, end } = spanOfLine(text, line);
  const executions = shadows.filter(({ kind }) => kind.endsWith("execution"));
  return executions.findLast(
    ({ shape }) => shape.kind === "function" && shape.span.start <= end && shape.span.end > start,
  );
}

function spanOfLine(text: string, line: number): Span {
  let [start, end] = [0, -1];
  for (const { length } of linesOf(text).slice(0, line)) {
    start = end + (text.startsWith("\r\n", end) && end >= 0 ? 2 : 1);
    end = start + length;
  }
  return { start, end };
}
