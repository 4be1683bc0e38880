// Which parameters a pointcut binds, and the rules that hold for that whatever it matches.
import { finding, type Finding } from "../diagnostics/rules.js";
import { nearest } from "../diagnostics/spelling.js";
import type { Location, Member, Type } from "../model/model.js";
import { UNDEFINED, unionType } from "../model/plain-types.js";
import { ELLIPSIS, simpleName } from "../pointcut/syntax.js";
import type { Condition, Narrowing, Operand, Pointcut, Variable, Written } from "./aspect.js";
import { excerpt, locationIn } from "./excerpts.js";

export function variablesOf(method: Member, locations: readonly Location[]): Variable[] {
  return method.forms[0]!.parameters.map(({ name, type, optional }, index) => {
    const accepted: Type = optional ? unionType([type, UNDEFINED]) : type;
    return { name, type: accepted, location: locations[index] ?? method.location };
  });
}

export function operandsOf(pointcut: Pointcut): readonly Operand[] {
  if (childrenOf(pointcut).length > 0) return [];
  const designator = pointcut as Narrowing;
  if ("operand" in designator) return [designator.operand];
  return "operands" in designator ? designator.operands.filter((operand) => operand !== ELLIPSIS) : [];
}

export function childrenOf(pointcut: Pointcut): readonly Pointcut[] {
  switch (pointcut.kind) {
    case "and":
    case "or":
      return pointcut.operands;
    case "not":
      return [pointcut.operand];
    case "cflow":
    case "contains":
    case "reaches":
      return [pointcut.pointcut];
    default:
      return [];
  }
}

/** The variables that a pointcut binds, in the order written. */
export function variablesIn(pointcut: Pointcut): Variable[] {
  const own = operandsOf(pointcut).flatMap(({ variable }) => variable ?? []);
  return [...new Set([...own, ...childrenOf(pointcut).flatMap(variablesIn)])];
}

export function conditionsIn(pointcut: Pointcut): Condition[] {
  return pointcut.kind === "if" ? [pointcut] : childrenOf(pointcut).flatMap(conditionsIn);
}

/** Puts the operands of a reference in place of the named pointcut's parameters. */
export function substitute(pointcut: Pointcut, actuals: ReadonlyMap<Variable, Operand>): Pointcut {
  // Flows are told apart by identity. Without a copy, one that several advice share is tracked only once.
  if (actuals.size === 0) return pointcut;
  const replace = (operand: Operand): Operand => {
    const actual = operand.variable && actuals.get(operand.variable);
    return actual
      ? { variable: actual.variable, constraints: [...operand.constraints, ...actual.constraints] }
      : operand;
  };
  const rename = (variable: Variable): Variable => actuals.get(variable)?.variable ?? variable;
  return mapLeaves(pointcut, (leaf) => {
    if (leaf.kind === "if")
      return { ...leaf, parameters: leaf.parameters.map((each) => (each === "joinPoint" ? each : rename(each))) };
    if ("operand" in leaf) return { ...leaf, operand: replace(leaf.operand) };
    if (!("operands" in leaf)) return leaf;
    return { ...leaf, operands: leaf.operands.map((operand) => (operand === ELLIPSIS ? operand : replace(operand))) };
  });
}

/** A designator that holds no other pointcut. */
export type Leaf = Exclude<Pointcut, { readonly kind: "and" | "or" | "not" | "cflow" | "contains" | "reaches" }>;

export function mapLeaves(pointcut: Pointcut, replace: (leaf: Leaf) => Pointcut): Pointcut {
  switch (pointcut.kind) {
    case "and":
    case "or":
      return { ...pointcut, operands: pointcut.operands.map((operand) => mapLeaves(operand, replace)) };
    case "not":
      return { ...pointcut, operand: mapLeaves(pointcut.operand, replace) };
    case "cflow":
    case "contains":
    case "reaches":
      return { ...pointcut, pointcut: mapLeaves(pointcut.pointcut, replace) };
    default:
      return replace(pointcut);
  }
}

/** Checks that each of the variables gets exactly one value, whichever way the pointcut matches. */
export function checkBindings(pointcut: Pointcut, variables: readonly Variable[], owner: string): Finding[] {
  const findings: Finding[] = [];
  const bound = boundBy(pointcut, findings);
  for (const { name, location } of variables.filter((variable) => !bound.includes(variable))) {
    const fix = fixForUnbound(name, pointcut);
    findings.push(finding("unboundParameter", location, [name, `of ${owner}`], [fix]));
  }
  return findings;
}

function fixForUnbound(name: string, pointcut: Pointcut): string {
  if (/^[[{]/.test(name)) return "A pointcut binds by name. Give the parameter one, and take it apart in the body.";
  const misspelt = nearest(name, unboundWordsIn(pointcut));
  if (misspelt) return `The pointcut has "${misspelt}", which is no parameter. Did you mean "${name}"?`;
  return `Bind it in the pointcut with args(${name}), this(${name}), target(${name}) or @annotation(${name}), or remove it.`;
}

function unboundWordsIn(pointcut: Pointcut): string[] {
  const constraints = operandsOf(pointcut).flatMap(({ variable, constraints }) => (variable ? [] : constraints));
  const words = constraints.flatMap((constraint) =>
    constraint.kind === "pattern" ? (simpleName(constraint.pattern) ?? []) : [],
  );
  return [...words, ...childrenOf(pointcut).flatMap(unboundWordsIn)];
}

function boundBy(pointcut: Pointcut, findings: Finding[]): Variable[] {
  const at = ({ text, syntax }: Written): Location => locationIn(text, syntax);
  const show = ({ text, syntax }: Written): string[] => excerpt(text, syntax);
  const children = childrenOf(pointcut);
  const inner = children.map((child) => boundBy(child, findings));
  const all = [...inner.flat(), ...operandsOf(pointcut).flatMap(({ variable }) => variable ?? [])];
  const distinct = [...new Set(all)].filter(({ isInternal }) => !isInternal);
  for (const variable of distinct) {
    const { name } = variable;
    if (pointcut.kind === "not") {
      const fix = "Where the negation matches there is no value to bind. Write the type in place of the name.";
      findings.push(finding("negatedBinding", at(pointcut), [name], [...show(pointcut), fix]));
    } else if (pointcut.kind === "or") {
      const branch = children.find((_, index) => !inner[index]!.includes(variable));
      const fix =
        'Each branch of "||" must bind the same names. If the binding is meant for all, write (a || b) && args(...).';
      if (branch)
        findings.push(
          finding("unboundParameter", at(branch), [name, 'in this branch of "||"'], [...show(branch), fix]),
        );
    } else if (all.indexOf(variable) !== all.lastIndexOf(variable)) {
      const fix = "It is bound twice. Give each value a parameter of its own.";
      findings.push(finding("ambiguousBinding", at(pointcut), [name, "in this pointcut"], [...show(pointcut), fix]));
    }
  }
  return distinct;
}
