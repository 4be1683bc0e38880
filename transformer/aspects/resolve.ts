// Gives the syntax of a pointcut its meaning.
import { finding, type Finding, type Note } from "../diagnostics/rules.js";
import type { Scope, Text } from "../model/aspect-source.js";
import type { JoinPointKind } from "../model/model.js";
import { designatorNamed, FOREIGN_DESIGNATORS } from "../pointcut/designators.js";
import { parsePointcut, PointcutSyntaxError, type NamesPointcut } from "../pointcut/parse.js";
import { printPointcut, printType } from "../pointcut/print.js";
import { withoutBacktracking } from "../pointcut/regular-expressions.js";
import {
  ELLIPSIS,
  simpleName,
  type Ellipsis,
  type PointcutSyntax,
  type Range,
  type SignaturePattern,
  type TypePattern,
} from "../pointcut/syntax.js";
import { annotationTypeOf } from "./annotation-types.js";
import type { Condition, Operand, Pointcut, Variable, Written } from "./aspect.js";
import { childrenOf, conditionsIn, operandsOf, substitute, variablesIn } from "./bindings.js";
import { excerpt, locationIn, replacing } from "./excerpts.js";

/** Named pointcuts that each use the last twice double in size at every step. */
export const MAX_EXPANSION = 10_000;
/** Matching recurses as deep as the expanded pointcut is. */
export const MAX_EXPANDED_NESTING = 300;

export interface NamedPointcut {
  readonly parameters: readonly Variable[];
  readonly pointcut: Pointcut;
}

export interface Environment {
  readonly text: Text;
  readonly scope: Scope;
  readonly variables: readonly Variable[];
  /** The name of the advice's join point parameter. */
  readonly joinPoint: string | undefined;
  /** What `if()` calls here. Only a static `@Pointcut` method has one. */
  readonly condition?: Condition | undefined;
  readonly lookUp: LookUp;
}

export type Reference = PointcutSyntax & { kind: "reference" };

export interface LookUp {
  /** Throws {@link Unresolved} if there is no such pointcut. */
  (reference: Reference, text: Text): NamedPointcut;
  /** Whether there is one. The parser asks, where a name could also be that of a method or a designator. */
  readonly has?: NamesPointcut;
}

/** Abandons one pointcut. Without findings, the cause has been reported where it lies. */
export class Unresolved extends Error {
  constructor(readonly findings: readonly Finding[]) {
    super("unresolved pointcut");
  }
}

export function invalid(text: Text, range: Range, problem: string, ...notes: (Note | undefined)[]): Unresolved {
  return new Unresolved([
    finding("invalidPointcut", locationIn(text, range), [problem], [...excerpt(text, range), ...notes]),
  ]);
}

/** For a reference that is no named pointcut, and may have been meant as a method. */
export function asMethodFix({ start, end, path }: Reference, text: Text): Note {
  const { value } = text;
  const corrected = `${value.slice(0, start)}execution(${value.slice(start, end)})${value.slice(end)}`;
  const asMethod = { text: `If it is a function or a method, write: ${corrected}`, fixes: replacing(text, corrected) };
  return FOREIGN_DESIGNATORS.get(path.join(".")) ?? asMethod;
}

/** Passes on a parser's result, or throws its error as {@link Unresolved}. */
export function parsed<T>(text: Text, result: T | PointcutSyntaxError): T {
  if (!(result instanceof PointcutSyntaxError)) return result;
  const { message, range, corrections } = result;
  const fix = result.fix && { text: result.fix, fixes: corrections.flatMap((meant) => replacing(text, meant)) };
  throw new Unresolved([finding("pointcutSyntax", locationIn(text, range), [message], [...excerpt(text, range), fix])]);
}

export function resolvePointcut(environment: Environment): Pointcut {
  const { text } = environment;
  if (text.pattern) return patternPointcut(text, text.pattern, environment.scope);
  return resolveSyntax(parsed(text, parsePointcut(text.value, environment.lookUp.has)), environment);
}

/** An advisor's regular expression means the execution of any method whose qualified name it matches. */
function patternPointcut(text: Text, pattern: RegExp, scope: Scope): Pointcut {
  const any = parsePointcut("execution(* *(..))") as PointcutSyntax & { kind: "execution" };
  const range = { start: 0, end: text.value.length };
  const signature = { ...any.signature, ...range, qualifiedName: withoutBacktracking(pattern) };
  return {
    kind: "kinded",
    joinPoint: "method-execution",
    signature,
    syntax: { ...any, ...range, signature },
    text,
    scope,
  };
}

export function resolveSyntax(syntax: PointcutSyntax, environment: Environment): Pointcut {
  return resolve(syntax, environment, { size: 0 });
}

function resolve(tree: PointcutSyntax, environment: Environment, expansion: { size: number }): Pointcut {
  const syntax = withoutKeywordAsType(tree);
  const { text, scope } = environment;
  const written: Written = { syntax, text, scope };
  switch (syntax.kind) {
    case "and":
    case "or":
      return {
        ...written,
        kind: syntax.kind,
        operands: syntax.operands.map((part) => resolve(part, environment, expansion)),
      };
    case "not":
      return { ...written, kind: "not", operand: resolve(syntax.operand, environment, expansion) };
    case "cflow":
    case "cflowbelow":
      return {
        ...written,
        kind: "cflow",
        isBelow: syntax.kind === "cflowbelow",
        pointcut: resolve(syntax.pointcut, environment, expansion),
      };
    case "contains":
    case "reaches": {
      const pointcut = resolve(syntax.pointcut, environment, expansion);
      checkIsStatic(pointcut, syntax.kind);
      return { ...written, kind: syntax.kind, pointcut };
    }
    case "if":
      if (environment.condition) return { ...written, kind: "if", ...environment.condition };
      throw invalid(
        text,
        syntax,
        "if() can only stand in the @Pointcut of a static method",
        'Write @Pointcut("if()") static isOn(): boolean { ... }, and use isOn() here.',
      );
    case "reference":
      return inline(syntax, environment, expansion);
    default:
      return resolveDesignator(written, environment);
  }
}

/** The code that `contains()` and `reaches()` look for need never run, so it has no values to test or to bind. */
function checkIsStatic(pointcut: Pointcut, designator: string): void {
  const dynamic = findDynamic(pointcut);
  const [variable] = variablesIn(pointcut);
  if (dynamic) {
    const problem = `${designator}() cannot use a test that only the running program can make`;
    throw invalid(dynamic.text, dynamic.syntax, problem, `Move the test out of ${designator}().`);
  }
  if (!variable) return;
  const problem = `"${variable.name}" cannot be bound inside ${designator}()`;
  throw invalid(pointcut.text, pointcut.syntax, problem, "Write its type in place of the name.");
}

export function findDynamic(pointcut: Pointcut): Pointcut | undefined {
  if (pointcut.kind === "cflow" || pointcut.kind === "if") return pointcut;
  return childrenOf(pointcut).map(findDynamic).find(Boolean);
}

/** For all but a build rule. Gives the pointcut back, or throws {@link Unresolved}. */
export function pickingJoinPoints(pointcut: Pointcut): Pointcut {
  if (pointcut.kind === "kinded" && pointcut.joinPoint === "use") {
    const { text, syntax } = pointcut;
    const fix = `For the functions that have such a place, write: execution(*) && contains(${printPointcut(syntax)})`;
    throw invalid(text, syntax, `${syntax.kind}() picks no join points, and is for build rules`, fix);
  }
  if (pointcut.kind !== "contains" && pointcut.kind !== "reaches") childrenOf(pointcut).forEach(pickingJoinPoints);
  return pointcut;
}

/**
 * `execution(export *(..))` is complete in AspectJ's grammar, where the word before the name is the return type.
 * No type can be named `export` or `function`, so there too the words mean what they mean in TypeScript.
 */
function withoutKeywordAsType(syntax: PointcutSyntax): PointcutSyntax {
  if (!("signature" in syntax)) return syntax;
  const { signature } = syntax;
  const { type, modifiers } = signature;
  const word = type && simpleName(type);
  if (type?.kind !== "name" || (word !== "export" && word !== "function")) return syntax;
  // In `get(function *)` the user must have meant the type `Function`. It stays, so that lint reports the name.
  if (signature.member === "field" && word === "function") return syntax;
  const added = word === "export" ? [{ negated: false, modifier: "public" } as const] : [];
  return {
    ...syntax,
    signature: { ...signature, modifiers: [...modifiers, ...added], type: { ...type, segments: ["*"] } },
  };
}

function resolveDesignator(written: Written, environment: Environment): Pointcut {
  const { syntax } = written;
  const { takes, picks, reachesCallbacks } = designatorNamed(syntax.kind)!;
  const operand = (pattern: TypePattern): Operand => resolveOperand(pattern, syntax, environment);
  const signature = "signature" in syntax ? syntax.signature : undefined;
  const contents = {
    ...(signature && { signature }),
    ...("type" in syntax && { type: syntax.type }),
    ...("attribute" in syntax && { attribute: syntax.attribute }),
    ...("used" in syntax && { used: syntax.used }),
  };
  if (syntax.kind === "cycles") checkHasOnlyPaths(syntax.type, written);
  if (picks === "initialization" && signature?.member !== "constructor") throw notAConstructor(written, signature!);
  if (picks) {
    const isConstructor = signature?.member === "constructor" && !reachesCallbacks;
    const joinPoint = isConstructor ? (picks.replace("method", "constructor") as JoinPointKind) : picks;
    return { ...written, kind: "kinded", joinPoint, isCallback: reachesCallbacks, ...contents };
  }
  const { operand: one, operands: many } = syntax as { operand?: TypePattern; operands?: (TypePattern | Ellipsis)[] };
  // It has the same shape as its syntax, with the operands resolved.
  const pointcut = {
    ...written,
    kind: syntax.kind,
    ...contents,
    ...(one && { operand: operand(one) }),
    ...(many && { operands: many.map((part) => (part === ELLIPSIS ? part : operand(part))) }),
  } as Pointcut;
  return takes === "annotation" || takes === "annotations" ? checkAnnotationTypes(pointcut) : pointcut;
}

function checkHasOnlyPaths(pattern: TypePattern, written: Written): void {
  const parts = "operands" in pattern ? pattern.operands : pattern.kind === "not" ? [pattern.operand] : undefined;
  if (!parts && pattern.kind !== "path") {
    const fix = "Write cycles(src/*) for the folders and files in src, or cycles(src/**) for all its files.";
    throw invalid(written.text, pattern, "cycles() takes a path", fix);
  }
  for (const part of parts ?? []) checkHasOnlyPaths(part, written);
}

function notAConstructor({ text }: Written, signature: SignaturePattern): Unresolved {
  const { start, end, declaringType, name } = signature;
  const type = declaringType ? printType(declaringType) : name;
  const corrected = `${text.value.slice(0, start)}${type}.new${text.value.slice(end)}`;
  const fix = { text: `Write: ${corrected}`, fixes: replacing(text, corrected) };
  return invalid(text, signature, "initialization() takes the signature of a constructor", fix);
}

function resolveOperand(pattern: TypePattern, designator: PointcutSyntax, environment: Environment): Operand {
  const { text, scope, variables, joinPoint } = environment;
  const name = simpleName(pattern);
  if (name !== undefined && name === joinPoint) throw joinPointBound(pattern, designator, text, name);
  const variable = variables.find((candidate) => candidate.name === name);
  return {
    variable,
    constraints: [variable ? { kind: "type", type: variable.type, scope } : { kind: "pattern", pattern, scope }],
  };
}

function joinPointBound(pattern: TypePattern, designator: PointcutSyntax, text: Text, name: string): Unresolved {
  const isList = designator.kind === "args" || designator.kind === "reference";
  const kept = isList ? designator.operands.filter((operand) => operand !== pattern) : [];
  const fix =
    kept.length > 0
      ? `Write ${printPointcut({ ...designator, operands: kept } as PointcutSyntax)}.`
      : `Remove ${printPointcut(designator)}.`;
  const word = designator.kind === "reference" ? designator.path.join(".") : designator.kind;
  const notes = [...excerpt(text, pattern), `The first parameter gets the join point by its type alone. ${fix}`];
  return new Unresolved([finding("joinPointBound", locationIn(text, pattern), [name, word], notes)]);
}

function checkAnnotationTypes(pointcut: Pointcut): Pointcut {
  for (const { variable } of operandsOf(pointcut)) {
    if (!variable || annotationTypeOf(variable.type)) continue;
    const problem = `"${variable.name}" is bound to an annotation, but has the type ${variable.type.text}`;
    const fix =
      "Declare it as Annotation<typeof YourDecorator> for the first use, or as an array of that for every use.";
    throw invalid(pointcut.text, pointcut.syntax, problem, fix);
  }
  return pointcut;
}

function inline(syntax: Reference, environment: Environment, expansion: { size: number }): Pointcut {
  const { text, scope } = environment;
  const name = syntax.path.join(".");
  const { parameters, pointcut } = environment.lookUp(syntax, text);
  const operands = syntax.operands.map((pattern) => resolveOperand(pattern, syntax, environment));
  if (operands.length !== parameters.length) {
    const fix = `Write ${name}(${parameters.map((parameter) => parameter.name).join(", ")}), with "*" for any that you do not need.`;
    throw invalid(
      text,
      syntax,
      `the pointcut ${name} has ${parameters.length} parameter(s), but is given ${operands.length}`,
      fix,
    );
  }
  expansion.size += sizeOf(pointcut);
  if (expansion.size > MAX_EXPANSION) {
    const problem = `the named pointcuts here expand to more than ${MAX_EXPANSION} designators`;
    throw invalid(text, syntax, problem, "Use each named pointcut fewer times.");
  }
  if (depthOf(pointcut) > MAX_EXPANDED_NESTING) {
    const problem = `the named pointcuts here are nested more than ${MAX_EXPANDED_NESTING} deep once expanded`;
    throw invalid(text, syntax, problem, "Flatten some of them.");
  }
  const isTested = conditionsIn(pointcut).length > 0;
  const actuals = parameters.map((parameter, index): [Variable, Operand] => {
    const operand = operands[index]!;
    return [
      parameter,
      operand.variable || !isTested ? operand : { ...operand, variable: { ...parameter, isInternal: true } },
    ];
  });
  const inlined = substitute(pointcut, new Map(actuals));
  // A conjunction of one keeps the place of the reference, for diagnostics.
  return { syntax, text, scope, kind: "and", operands: [inlined] };
}

function depthOf(pointcut: Pointcut): number {
  return 1 + Math.max(0, ...childrenOf(pointcut).map(depthOf));
}

function sizeOf(pointcut: Pointcut): number {
  return childrenOf(pointcut).reduce((size, child) => size + sizeOf(child), 1);
}
