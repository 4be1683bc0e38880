// How advice gets at the arguments of a function's execution.
import type { FunctionShape, ParameterShape } from "../project/shapes.js";
import { copy, hole, js, list, operand, type Code } from "./code.js";
import { edit, type Edit } from "./edits.js";
import { arrayArguments, listedArguments, NOTHING, type ArgumentList } from "./frame.js";
import { readsArguments, runsAfter, wrapsRest, type Layer } from "./layers.js";
import type { WovenModule } from "./woven-module.js";

interface Capture {
  readonly args: ArgumentList;
  readonly statements: readonly Code[];
  readonly edits: readonly Edit[];
}

export const NO_CAPTURE: Capture = { args: listedArguments([], undefined), statements: [], edits: [] };

/** Gives each argument a name that the body cannot reassign before advice has read it. */
export function captureArguments(
  module: WovenModule,
  layers: readonly Layer[],
  shape: FunctionShape,
  asArray: boolean,
): Capture {
  const { parameters } = shape;
  // Under a layer that wraps it, the body has variables of its own.
  const readsLater = !layers.some(wrapsRest) && layers.some((layer) => runsAfter(layer) && readsArguments(layer));
  const statements: Code[] = [];
  const edits =
    shape.isArrow && parameters.some(({ isDestructured }) => isDestructured) ? [wrapArrow(module, shape)] : [];
  const names = parameters.map((parameter, index) => {
    if (!parameter.isDestructured && !readsLater) return parameter.names[0]!;
    const name = module.name(`argument${index}`);
    const { value, keeping } = wholeValue(module, shape, parameter, index);
    statements.push(js`const ${name} = ${value};`);
    if (keeping) edits.push(keeping);
    return name;
  });
  const rest = parameters.at(-1)?.isRest ? names.pop() : undefined;
  const required = parameters.findLastIndex(({ isOptional }) => !isOptional) + 1;
  const trimmed = (array: string): string =>
    required < parameters.length ? `${module.runtime("given")}(${array}, ${required})` : array;
  const listed = listedArguments(names, rest, trimmed);
  if (!asArray && shape.argumentsUses.length === 0) return { args: listed, statements, edits };
  // A body that reads `arguments` may be given more than it declares.
  const all = `${module.runtime("given")}([${[...names, `...[].slice.call(arguments, ${names.length})`].join(", ")}], arguments.length)`;
  const given = module.name("given");
  statements.push(`const ${given} = ${shape.argumentsUses.length > 0 && !rest ? all : listed.array};`);
  return { args: arrayArguments(given), statements, edits };
}

/**
 * A pattern's argument is its default, if it took that. One that may not be evaluated again is kept as it passes.
 *
 * `f({ a } = DEFAULT)  =>  f({ a } = (arguments[0] = DEFAULT))`
 */
function wholeValue(
  module: WovenModule,
  shape: FunctionShape,
  { isDestructured, isRest, initializer, hasInertInitializer, names }: ParameterShape,
  index: number,
): { readonly value: Code; readonly keeping?: Edit } {
  if (!isDestructured) return { value: isRest ? `[...${names[0]}]` : names[0]! };
  const among = isRest ? `[].slice.call(arguments, ${index})` : `arguments[${index}]`;
  const passed = shape.isArrow ? module.name(`passed${index}`) : among;
  if (!initializer) return { value: passed };
  const orElse = (fallback: Code): Code => js`${passed} === ${NOTHING} ? ${fallback} : ${passed}`;
  if (hasInertInitializer) return { value: orElse(copy(initializer)) };
  const keeper = canOverwrite(module, shape)
    ? passed
    : module.declare(initializer, "default", (name) => `var ${name};`);
  return {
    value: keeper === passed ? passed : orElse(keeper),
    keeping: edit("expression", initializer, js`(${keeper} = ${operand(initializer)})`),
  };
}

/** Once an async function is lowered for an old target, its parameters and its body have different `arguments`. */
function canOverwrite({ unit }: WovenModule, { span, isArrow, isAsync, isGenerator }: FunctionShape): boolean {
  return (
    isArrow || ((!isAsync || isGenerator) && !/\b(?:arguments|eval)\b/.test(unit.text.slice(span.start, span.end)))
  );
}

/**
 * An arrow has no `arguments`, so another of the same `length` holds on to what a pattern takes apart.
 *
 * `({ a }) => b  =>  (passed0) => (({ a }) => b)(passed0)`
 */
function wrapArrow(module: WovenModule, shape: FunctionShape): Edit {
  const passed = shape.parameters.map(({ isRest }, index) => (isRest ? "..." : "") + module.name(`passed${index}`));
  const parameters = shape.parameters.map(({ initializer }, index) =>
    initializer ? `${passed[index]} = ${NOTHING}` : passed[index]!,
  );
  const outer = js`${shape.isAsync ? "async " : ""}(${list(parameters)}) => (${hole(shape.span)})(${list(passed)})`;
  return { ...edit("expression", shape.span, outer), takesNoSuffix: true };
}
