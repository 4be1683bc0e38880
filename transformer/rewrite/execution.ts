// Weaves the execution of a function by replacing its body.
//
// The parameter list is never touched. So `name`, `length`, defaults, decorators and metadata stay as they were.

import type { AdvisedShadow } from "../match/plan.js";
import type { FunctionShape, ParameterShape } from "../project/shapes.js";
import { adviceStack, defersToAdvice, type Positional } from "./advice-stack.js";
import { inlineBody, movedBody } from "./bodies.js";
import { block, copy, hole, js, list, type Code } from "./code.js";
import { edit, type Edit } from "./edits.js";
import { arrayArguments, listedArguments, NOTHING, type ArgumentList } from "./frame.js";
import { layersOf, readsArguments, runsAfter, wrapsRest, type Layer } from "./layers.js";
import type { WovenModule } from "./woven-module.js";

export function weaveExecution(
  module: WovenModule,
  advised: AdvisedShadow,
  shape: FunctionShape,
  prologue: readonly Code[] = [],
): Edit[] {
  const { shadow, advice } = advised;
  const layers = layersOf(advised);
  const hasAround = layers.some(wrapsRest);
  // A `return` in a `finally` can itself be undone, and by then would have overwritten the result of an earlier one.
  const losesResult = shape.returnsInFinally && layers.some(runsAfter);
  const cannotInline = shape.hasHoistingClash || losesResult || defersToAdvice(advised, advice);
  const positional = hasAround && !cannotInline ? positionalLevels(module, shape) : undefined;
  const isMoved = cannotInline || (hasAround && !positional);
  const captured = layers.some(readsArguments)
    ? captureArguments(module, layers, shape, hasAround && !positional)
    : NO_CAPTURE;
  // The levels of a generator are generator functions, which have a `this` of their own.
  const self = shape.isGenerator && isMoved ? module.name("this") : "this";
  const properties = advice.some(wrapsRest) ? followProperties(module, shape) : { statements: [], lead: [] };
  const body = isMoved
    ? movedBody(module, shape, self, captured.args, properties.lead)
    : inlineBody(module, shape, properties.lead);
  const frame = {
    self: shadow.thisType ? self : NOTHING,
    target: shadow.targetType ? self : NOTHING,
    args: captured.args,
  };
  const statements = [
    ...(shape.directives ? [hole(shape.directives)] : []),
    ...prologue,
    ...properties.statements,
    ...(self === "this" ? [] : [`const ${self} = this;`]),
    ...captured.statements,
    ...body.statements,
    ...adviceStack({ module, advised, core: body.core, positional }, frame),
  ];
  return [...captured.edits, edit("body", shape.body, block(statements)), ...body.edits];
}

/** Possible where repeating the parameter list runs no code, and the body needs nothing but the parameters' variables. */
function positionalLevels(module: WovenModule, shape: FunctionShape): Positional | undefined {
  const isPlain = ({ isDestructured, isRest, initializer, hasInertInitializer }: ParameterShape): boolean =>
    !isDestructured && !isRest && (!initializer || hasInertInitializer);
  if (
    shape.isGenerator ||
    shape.argumentsUses.length > 0 ||
    shape.capturedByDefaults.length > 0 ||
    !shape.parameters.every(isPlain)
  )
    return undefined;
  return {
    parameters: list(
      shape.parameters.map(({ names, initializer }) =>
        initializer ? js`${names[0]!} = ${copy(initializer)}` : names[0]!,
      ),
    ),
    capture: (layers) => captureArguments(module, layers, shape, false),
  };
}

/** The compiler stores parameter properties before any advice runs, so what `proceed` replaces is stored again. */
function followProperties(
  module: WovenModule,
  { properties = [] }: FunctionShape,
): { statements: Code[]; lead: Code[] } {
  const stored = (name: string): string => module.name(`stored_${name}`);
  return {
    statements: properties.map((name) => `const ${stored(name)} = ${name};`),
    lead: properties.map((name) => `if (${name} !== ${stored(name)}) this.${name} = ${name};`),
  };
}

interface Capture {
  readonly args: ArgumentList;
  readonly statements: readonly Code[];
  readonly edits: readonly Edit[];
}

const NO_CAPTURE: Capture = { args: listedArguments([], undefined), statements: [], edits: [] };

/** Gives each argument a name that the body cannot reassign before advice has read it. */
function captureArguments(
  module: WovenModule,
  layers: readonly Layer[],
  shape: FunctionShape,
  asArray: boolean,
): Capture {
  const { parameters } = shape;
  // Under a layer that wraps it, the body has variables of its own.
  const readsLater = !layers.some(wrapsRest) && layers.some((layer) => runsAfter(layer) && readsArguments(layer));
  const statements: Code[] = [];
  const names = parameters.map((parameter, index) => {
    if (!parameter.isDestructured && !readsLater) return parameter.names[0]!;
    const name = module.name(`argument${index}`);
    statements.push(js`const ${name} = ${wholeValue(module, shape, parameter, index)};`);
    return name;
  });
  const rest = parameters.at(-1)?.isRest ? names.pop() : undefined;
  const edits =
    shape.isArrow && parameters.some(({ isDestructured }) => isDestructured) ? [wrapArrow(module, shape)] : [];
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

function wholeValue(module: WovenModule, shape: FunctionShape, parameter: ParameterShape, index: number): Code {
  const { isDestructured, isRest, initializer, hasInertInitializer, names } = parameter;
  if (!isDestructured) return isRest ? `[...${names[0]}]` : names[0]!;
  const passed = shape.isArrow
    ? module.name(`passed${index}`)
    : isRest
      ? `[].slice.call(arguments, ${index})`
      : `arguments[${index}]`;
  return initializer && hasInertInitializer ? js`${passed} === ${NOTHING} ? ${copy(initializer)} : ${passed}` : passed;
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
