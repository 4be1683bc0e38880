// One method and one pointcut, as advice.
import type { ProceedingJoinPoint } from "../../runtime/join-point.js";
import type { RuleName } from "../diagnostics/rules.js";
import { didYouMean } from "../diagnostics/spelling.js";
import type { MemberSource, Scope } from "../model/aspect-source.js";
import type { Location, Property, Type } from "../model/model.js";
import { alternativesOf, isPromiseType, isRuntimeType } from "../model/plain-types.js";
import { isAfterKind, type Advice, type Aspect, type Variable } from "./aspect.js";
import { checkBindings, variablesIn, variablesOf } from "./bindings.js";
import { invalidAspect, type AdviceDirective } from "./directives.js";
import { pickingJoinPoints, resolvePointcut, Unresolved, type Environment } from "./resolve.js";

export interface AdviceDeclaration extends AdviceDirective {
  readonly source: MemberSource;
  readonly scope: Scope;
  readonly lookUp: Environment["lookUp"];
  readonly inheritance: number;
  readonly suppressed: readonly RuleName[];
}

/** Throws {@link Unresolved}. */
export function adviceFrom(aspect: Aspect, declaration: AdviceDeclaration): Advice {
  const { kind, location, pointcut: text, source, scope, lookUp, inheritance, suppressed } = declaration;
  const method = source.member;
  const name = `${aspect.name}.${method.name}`;
  if (method.modifiers.includes("static") || /^[#[]/.test(method.name)) {
    reject(location, `woven code cannot call the advice ${name}`, "Make it an instance method with a plain name.");
  }
  const all = variablesOf(method, source.parameterLocations);
  const typed = joinPointAmong(all, declaration);
  const outcome = outcomeAmong(all, declaration);
  const joinPoint = typed ?? (all[0] === outcome ? undefined : joinPointOfOwnType(all, declaration));
  const variables = all.filter((variable) => variable !== joinPoint && variable !== outcome);
  const pointcut = pickingJoinPoints(resolvePointcut({ text, scope, variables, joinPoint: joinPoint?.name, lookUp }));
  const problems = checkBindings(pointcut, variables, name);
  if (problems.length > 0) throw new Unresolved(problems);
  const { returnType } = method.forms[0]!;
  return {
    aspect,
    kind,
    name,
    method,
    execution: source.adviceExecution,
    location,
    text,
    pointcut,
    parameters: all.map((variable) => (variable === joinPoint ? "joinPoint" : variable)),
    outcome,
    joinPointUse: joinPoint && source.firstParameterUse,
    hasThrow: isAfterKind(kind) && source.hasThrow,
    returnType,
    typeParameters: source.typeParameters,
    // Around advice that may hand back either is only passing on what the join point gave it.
    isAsync: kind === "around" ? isPromiseType(returnType) : alternativesOf(returnType).some(isPromiseType),
    inheritance,
    scope,
    suppressed,
  };
}

function reject(location: Location, problem: string, fix: string | undefined): never {
  throw new Unresolved([invalidAspect(location, problem, fix)]);
}

function joinPointAmong(parameters: readonly Variable[], { kind }: AdviceDeclaration): Variable | undefined {
  const hasType = ({ type }: Variable, name: string): boolean =>
    alternativesOf(type).some((part) => isRuntimeType(part, name));
  const [joinPoint, another] = parameters.filter(
    (parameter) => hasType(parameter, "JoinPoint") || hasType(parameter, "ProceedingJoinPoint"),
  );
  const misplaced = joinPoint === parameters[0] ? another : joinPoint;
  if (misplaced)
    reject(
      misplaced.location,
      "only the first parameter can get the join point",
      `Move "${misplaced.name}" to the front.`,
    );
  if (joinPoint && kind !== "around" && hasType(joinPoint, "ProceedingJoinPoint")) {
    reject(
      joinPoint.location,
      `${kind} advice cannot proceed`,
      `Declare "${joinPoint.name}" as a JoinPoint, or use @Around.`,
    );
  }
  return joinPoint;
}

const JOIN_POINT_MEMBERS: readonly string[] = [
  ...(["proceed", "args", "this", "target", "signature"] satisfies (keyof ProceedingJoinPoint)[]),
  ...([
    "kind",
    "location",
    "enclosing",
    "annotations",
    "parameterAnnotations",
    "toString",
  ] satisfies (keyof ProceedingJoinPoint)[]),
];

/**
 * A class that the config names need not import this package. Unless the pointcut binds it, an advisor's first parameter
 * is the join point, and so is the first parameter of other advice if its type has `proceed` or `signature`.
 */
function joinPointOfOwnType(parameters: readonly Variable[], declaration: AdviceDeclaration): Variable | undefined {
  const { kind, source, pointcut: text, scope, lookUp } = declaration;
  const [first] = parameters;
  if (!first || !source.configuredIn) return undefined;
  const possibilities = alternativesOf(first.type.kind === "variable" ? first.type.constraint : first.type);
  const properties = possibilities.flatMap(propertiesOf);
  const isMeant =
    source.configuredIn === "advisors" && kind === "around"
      ? possibilities.some((type) => type.kind !== "primitive" && type.kind !== "array")
      : properties.some(({ name }) => name === "proceed" || name === "signature");
  if (!isMeant) return undefined;
  const pointcut = pickingJoinPoints(
    resolvePointcut({ text, scope, variables: parameters, joinPoint: undefined, lookUp }),
  );
  if (variablesIn(pointcut).includes(first)) return undefined;
  const required = properties.filter(({ optional }) => !optional).map(({ name }) => name);
  const missing = required.find((name) => !JOIN_POINT_MEMBERS.includes(name));
  if (missing !== undefined) {
    // Such a type may as well be that of an argument, and then the mistake is that nothing binds it.
    if (!required.includes("proceed")) return undefined;
    const fix = didYouMean(missing, JOIN_POINT_MEMBERS) ?? `It has: ${JOIN_POINT_MEMBERS.join(", ")}.`;
    reject(first.location, `"${first.name}" gets the join point, which has no member "${missing}"`, fix);
  }
  if (kind !== "around" && required.includes("proceed")) {
    const fix = `Take "proceed" out of the type of "${first.name}", or make the advice's kind "around".`;
    reject(first.location, `${kind} advice cannot proceed`, fix);
  }
  return first;
}

function propertiesOf(type: Type): readonly Property[] {
  if (type.kind === "intersection") return type.members.flatMap(propertiesOf);
  return (type.kind === "object" && type.properties) || [];
}

function outcomeAmong(parameters: readonly Variable[], { outcome, source }: AdviceDeclaration): Variable | undefined {
  if (!outcome) return undefined;
  const names = parameters.map(({ name }) => name);
  const fix = didYouMean(outcome.value, names) ?? `Add one: ${outcome.value}: unknown`;
  return (
    parameters[names.indexOf(outcome.value)] ??
    reject(outcome.location, `${source.member.name} has no parameter named "${outcome.value}"`, fix)
  );
}
