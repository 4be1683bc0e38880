import type { DesignatorName } from "./designators.js";
import {
  ELLIPSIS,
  MODIFIERS,
  type AnnotationPattern,
  type Ellipsis,
  type ParameterPattern,
  type PointcutSyntax,
  type SignaturePattern,
  type TypePattern,
  type UsePattern,
  type ValuePattern,
} from "./syntax.js";

const OPERATORS = { and: " && ", or: " || ", union: " | " };
const KEYWORDS: readonly string[] = [...MODIFIERS, "export", "function", "not", "and", "or"];

/** Text that parses to the same tree, with signatures spelt as in TypeScript. */
export function printPointcut(pointcut: PointcutSyntax): string {
  switch (pointcut.kind) {
    case "and":
    case "or":
      return pointcut.operands.map(printOperand).join(OPERATORS[pointcut.kind]);
    case "not":
      return `!${printOperand(pointcut.operand)}`;
    case "reference":
      return `${pointcut.path.join(".")}(${printList(pointcut.operands)})`;
    default:
      return `${pointcut.kind}(${printContents(pointcut)})`;
  }
}

function printContents(designator: PointcutSyntax & { readonly kind: DesignatorName }): string {
  if ("signature" in designator) {
    const isBody = designator.kind === "execution" || designator.kind === "withincode";
    return printSignature(designator.signature, isBody ? "constructor" : "new");
  }
  if ("attribute" in designator) return printType(designator.attribute);
  if ("used" in designator) return printUsed(designator.used);
  if ("type" in designator) return printType(designator.type);
  if ("pointcut" in designator) return printPointcut(designator.pointcut);
  if ("operand" in designator) return printType(designator.operand);
  return "operands" in designator ? printList(designator.operands) : "";
}

function printUsed({ isErased, type, member }: UsePattern): string {
  const modifier = isErased === undefined ? "" : isErased ? "type " : "!type ";
  if (member === undefined) return modifier + printType(type);
  // Without parentheses, a plain name and its member would be read as one name.
  const isPlain = type.kind === "name" && !type.subtypes;
  const owner = type.kind === "annotated" ? printType(type) : isPlain ? `(${printType(type)})` : printTight(type);
  return `${modifier}${owner}.${member}`;
}

export function printOperand(pointcut: PointcutSyntax): string {
  return pointcut.kind === "and" || pointcut.kind === "or" ? `(${printPointcut(pointcut)})` : printPointcut(pointcut);
}

function printList(operands: readonly (TypePattern | Ellipsis)[]): string {
  return operands.map((operand) => (operand === ELLIPSIS ? operand : printType(operand))).join(", ");
}

/** `async Users.find*(string, ..): Promise<User>`. A part that matches anything is left out. */
export function printSignature(signature: SignaturePattern, constructorName = "new"): string {
  const { declaringType, parameters, type } = signature;
  const owner = declaringType ? printOwner(declaringType) : "";
  const dot = owner === "" || owner.endsWith(ELLIPSIS) ? "" : ".";
  const name = owner + dot + (signature.member === "constructor" ? constructorName : signature.name);
  const head = [
    ...signature.annotations.map(printAnnotation),
    ...signature.modifiers.map(({ negated, modifier }) => (negated ? "!" : "") + modifier),
  ];
  const list = parameters ? `(${parameters.map(printParameter).join(", ")})` : "";
  if (type && needsTypeFirst(signature)) return [...head, afterModifiers(printTight(type)), name + list].join(" ");
  const resultType = type ? printType(type) : "*";
  const result = resultType === "*" ? "" : `: ${resultType}`;
  const takesAnything = parameters?.length === 1 && parameters[0] === ELLIPSIS;
  return [...head, name + (takesAnything && !result ? "" : list) + result].join(" ");
}

/** A name such as `static` or `constructor` is read as an ordinary name only after a type, as AspectJ writes it. */
function needsTypeFirst({ member, declaringType, name }: SignaturePattern): boolean {
  return (member === "method" && name === "constructor") || (!declaringType && KEYWORDS.includes(name));
}

/** Puts a type with a name such as `get` in parentheses, or it would be read as one more modifier. */
function afterModifiers(type: string): string {
  return MODIFIERS.some((modifier) => modifier === type.split(/[[<+]/)[0]) ? `(${type})` : type;
}

/**
 * Prints the declaring type. One that ends in `..`, as in `!shop..save`, gets no parentheses, because the member's name
 * must follow the dots directly.
 */
function printOwner(type: TypePattern): string {
  const negated = type.kind === "not" ? `!${printOwner(type.operand)}` : undefined;
  return negated?.endsWith(ELLIPSIS) ? negated : printTight(type);
}

export function printParameter(parameter: ParameterPattern): string {
  if (parameter === ELLIPSIS) return parameter;
  const { type, rest, annotations } = parameter;
  const own = (annotations ?? []).map((annotation) => `${printAnnotation(annotation)} `).join("");
  if (rest && !annotations) return `...rest: ${printTight(type)}[]`;
  if (annotations) return rest ? `${own}(${printType(type)})...` : `${own}value: ${printType(type)}`;
  const printed = printType(type);
  // `@A (B || C)` would be read as an annotation of the parameter.
  return type.kind === "annotated" && printed.endsWith(")") ? `(${printed})` : printed;
}

export function printAnnotation({ negated, type }: AnnotationPattern): string {
  const isPlain = type.kind === "name" && !type.subtypes && !type.arguments;
  return `${negated ? "!" : ""}@${isPlain ? printType(type) : `(${printType(type)})`}`;
}

export function printType(type: TypePattern): string {
  switch (type.kind) {
    case "name": {
      const typeArguments = type.arguments ? `<${printList(type.arguments)}>` : "";
      const values = type.values ? `(${type.values.map(printValue).join(", ")})` : "";
      return printName(type.segments) + typeArguments + (type.subtypes ? "+" : "") + values;
    }
    case "path":
      return quoted(type.glob);
    case "subtypes":
      return `(${printType(type.operand)})+`;
    case "array":
      return `${printTight(type.element)}[]`;
    case "and":
    case "or":
    case "union":
      return type.operands.map(printTight).join(OPERATORS[type.kind]);
    case "not":
      return `!${printTight(type.operand)}`;
    case "annotated":
      return `${type.annotations.map(printAnnotation).join(" ")} ${printTight(type.type)}`;
  }
}

function printValue(value: ValuePattern): string {
  if (typeof value === "string") return value;
  return typeof value.literal === "string" ? quoted(value.literal) : String(value.literal);
}

function quoted(text: string): string {
  return text.includes('"') ? `'${text}'` : `"${text}"`;
}

function printTight(type: TypePattern): string {
  return ["name", "path", "array", "subtypes"].includes(type.kind) ? printType(type) : `(${printType(type)})`;
}

export function printName(segments: readonly string[]): string {
  const needsDot = (index: number): boolean =>
    index > 0 && segments[index] !== ELLIPSIS && segments[index - 1] !== ELLIPSIS;
  return segments.map((segment, index) => (needsDot(index) ? `.${segment}` : segment)).join("");
}
