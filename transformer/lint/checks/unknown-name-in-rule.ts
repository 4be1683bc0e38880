// A build rule is meant to match nothing, so one that names what does not exist would pass for ever.
// `invalidAbsoluteTypeName` covers the exact names of types and annotations, and this covers the other names.
import type { Aspect, Pointcut } from "../../aspects/aspect.js";
import { childrenOf, operandsOf } from "../../aspects/bindings.js";
import { lineageOf } from "../../aspects/directives.js";
import { locationIn } from "../../aspects/excerpts.js";
import { suppressedBy } from "../../aspects/read.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import type { Plan } from "../../match/plan.js";
import type { Project } from "../../model/model.js";
import { ELLIPSIS, type SignaturePattern, type TypePattern } from "../../pointcut/syntax.js";
import { unknownMembers } from "./unknown-names/members.js";
import { unknownPath } from "./unknown-names/paths.js";
import { unknownTypes } from "./unknown-names/types.js";
import type { UnknownName } from "./unknown-names/unknown-name.js";

export function unknownNameInRule({ rules, source }: Aspect, { project }: Plan): Finding[] {
  if (lineageOf(source).flatMap(suppressedBy).includes("unknownNameInRule")) return [];
  // A library's pointcut may well name what this project does not have.
  const isOwn = ({ text }: Pointcut): boolean =>
    !project.aspectSources.some(({ library, unit }) => library && unit.fileName === text.location.fileName);
  return rules.flatMap((rule) =>
    partsOf(rule.pointcut, false)
      .filter(({ part }) => isOwn(part))
      .flatMap(({ part, isNegated }) =>
        unknownNamesIn(project, part, isNegated).map(({ range, problem, fix }) =>
          finding("unknownNameInRule", locationIn(part.text, range), [rule.name, problem], [fix]),
        ),
      ),
  );
}

function partsOf(part: Pointcut, isNegated: boolean): { part: Pointcut; isNegated: boolean }[] {
  const children = childrenOf(part).flatMap((child) => partsOf(child, isNegated !== (part.kind === "not")));
  return [{ part, isNegated }, ...children];
}

function unknownNamesIn(project: Project, part: Pointcut, isNegated: boolean): UnknownName[] {
  const inPatterns = patternsIn(part)
    .flatMap((pattern) => leavesOf(pattern, isNegated))
    .flatMap(({ leaf, isNegated }) => {
      if (leaf.kind === "path") return unknownPath(project, leaf, part.scope, isNegated) ?? [];
      return leaf.kind === "name" ? unknownTypes(project, leaf, part.scope) : [];
    });
  // Nothing can be said of the members of a type that is itself unknown.
  return inPatterns.length > 0 ? inPatterns : unknownMembers(project, part, isNegated);
}

/** The patterns for types that are written in the designator itself. */
function patternsIn(part: Pointcut): TypePattern[] {
  if ("signature" in part && part.signature) return patternsInSignature(part.signature);
  if ("type" in part && part.type) return [part.type];
  const { syntax } = part;
  const written: readonly unknown[] =
    "operands" in syntax ? syntax.operands : "operand" in syntax ? [syntax.operand] : [];
  return (part.kind.startsWith("@") ? [] : operandsOf(part))
    .flatMap(({ constraints }) => constraints)
    .flatMap((constraint) =>
      constraint.kind === "pattern" && written.includes(constraint.pattern) ? constraint.pattern : [],
    );
}

function patternsInSignature({ type, declaringType, parameters = [] }: SignaturePattern): TypePattern[] {
  const parameterTypes = parameters.flatMap((parameter) => (parameter === ELLIPSIS ? [] : parameter.type));
  return [type, declaringType, ...parameterTypes].filter((pattern) => pattern !== undefined);
}

function leavesOf(pattern: TypePattern, isNegated: boolean): { leaf: TypePattern; isNegated: boolean }[] {
  switch (pattern.kind) {
    case "name":
    case "path":
      return [{ leaf: pattern, isNegated }];
    case "not":
      return leavesOf(pattern.operand, !isNegated);
    case "array":
      return leavesOf(pattern.element, isNegated);
    case "annotated":
      return leavesOf(pattern.type, isNegated);
    default:
      return pattern.operands.flatMap((operand) => leavesOf(operand, isNegated));
  }
}
