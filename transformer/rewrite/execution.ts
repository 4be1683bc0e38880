// Weaves the execution of a function by replacing its body.
//
// The parameters stay as they are. So do `name`, `length`, defaults, decorators and metadata.

import type { AdvisedShadow } from "../match/plan.js";
import type { FunctionShape, ParameterShape } from "../model/shapes.js";
import { adviceStack, defersToAdvice, type Positional } from "./advice-stack.js";
import { headOf, type Head } from "./arrows.js";
import { inlineBody, movedBody } from "./bodies.js";
import { captureArguments, NO_CAPTURE } from "./capture.js";
import { block, copy, hole, js, list, type Code } from "./code.js";
import type { Edit } from "./edits.js";
import { NOTHING } from "./frame.js";
import { frameNameOf } from "./frame-names.js";
import { layersOf, readsArguments, runsAfter, wrapsRest } from "./layers.js";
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
  const isRead = layers.some(readsArguments);
  const head = headOf(module, shadow, shape, isRead && shape.parameters.some(({ isDestructured }) => isDestructured));
  const positional = hasAround && !cannotInline ? positionalLevels(module, shape, head) : undefined;
  const isMoved = cannotInline || (hasAround && !positional);
  const captured = isRead ? captureArguments(module, layers, shape, head, hasAround && !positional) : NO_CAPTURE;
  // The levels of a generator are generator functions, which have a `this` of their own.
  const self = shape.isGenerator && isMoved ? module.name("self") : "this";
  const properties = advice.some(wrapsRest) ? followProperties(module, shape) : { statements: [], lead: [] };
  const body = isMoved
    ? movedBody(module, shape, frameNameOf(shadow), self, captured.args, properties.lead)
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
  return [...captured.edits, ...head.withBody(block(statements)), ...body.edits];
}

/** Possible where repeating the parameter list runs no code, and the body needs nothing but the parameters' variables. */
function positionalLevels(module: WovenModule, shape: FunctionShape, head: Head): Positional | undefined {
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
    capture: (layers) => captureArguments(module, layers, shape, head, false),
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
