// Weaves the execution of a function by replacing its body.
//
// The parameters stay as they are. So do `name`, `length`, defaults, decorators and metadata.

import type { AdvisedShadow } from "../../match/plan/plan.js";
import type { FunctionShape, ParameterShape } from "../../model/shapes.js";
import { adviceStack, defersToAdvice, type Core, type Positional } from "../advice/advice-stack.js";
import { asOverride, runsAsOverride, tellSuper, tieClosures, unlessApplied } from "../guards/applied-markers.js";
import { headOf, headWithUndeclared, type Head } from "./arrows.js";
import { asWritten, inlineBody, movedBody } from "./bodies.js";
import { captureArguments, NO_CAPTURE, readsUndeclared } from "./capture.js";
import { block, copy, hole, js, list, type Code } from "../code/code.js";
import { baseAt } from "../guards/computed-bases.js";
import { edit, type Edit } from "../code/edits.js";
import { NOTHING } from "../code/frame.js";
import { frameNameOf } from "../code/frame-names.js";
import { aroundConstructor } from "./initialization.js";
import { layersOf, readsArguments, runsAfter, wrapsRest } from "../code/layers.js";
import { ownerOfFunction, readsOwner } from "../advice/owners.js";
import { compiledBodyName, hookSignature } from "./react.js";
import { withNamedParameters } from "./server-functions.js";
import type { WovenModule } from "../module/woven-module.js";

/** The join points that share a function's body. */
export interface BodyWork {
  execution?: AdvisedShadow;
  /** For a constructor: the join point that takes in its execution and the class's fields. */
  initialization?: AdvisedShadow;
  /** For a constructor: the stores of its parameter properties, which come ahead of its execution. */
  readonly prologue: Code[];
}

interface WovenBody {
  /** What follows the directives. */
  readonly statements: readonly Code[];
  /** Puts the whole body in place. */
  readonly edits: (body: Code) => Edit[];
}

export function weaveBody(
  module: WovenModule,
  shape: FunctionShape,
  { execution, initialization, prologue }: BodyWork,
): Edit[] {
  const own: WovenBody = execution
    ? weaveExecution(module, execution, shape)
    : { statements: asWritten(module, shape), edits: (body) => [edit("body", shape.body, body)] };
  const inner = [
    ...prologue,
    ...(shape.isAsync ? module.carrying.around(own.statements, shape.isGenerator) : own.statements),
  ];
  const { statements, edits } = initialization
    ? aroundConstructor(module, initialization, shape, inner)
    : { statements: inner, edits: [] };
  return [...edits, ...own.edits(block([...(shape.directives ? [hole(shape.directives)] : []), ...statements]))];
}

function weaveExecution(module: WovenModule, advised: AdvisedShadow, written: FunctionShape): WovenBody {
  const { shape, ...renamed } = withNamedParameters(module, written);
  const { shadow, advice } = advised;
  const layers = layersOf(advised);
  const hasAround = layers.some(wrapsRest);
  // A `return` in a `finally` can itself be undone, and by then would have overwritten the result of an earlier one.
  const losesResult = shape.returnsInFinally && layers.some(runsAfter);
  const cannotInline =
    runsAsOverride(module, advised) ||
    shape.hoistingClashes.length > 0 ||
    losesResult ||
    defersToAdvice(advised, advice);
  const isRead = layers.some(readsArguments);
  const head = readsUndeclared(advised, shape)
    ? headWithUndeclared(module, shadow, shape)
    : headOf(module, shadow, shape, isRead && shape.parameters.some(({ isDestructured }) => isDestructured));
  const react = hasAround ? shape.react?.() : undefined;
  const positional = hasAround && !cannotInline && !react ? positionalLevels(module, shape, head) : undefined;
  const isMoved = cannotInline || (hasAround && !positional);
  const captured = isRead ? captureArguments(module, layers, shape, head, hasAround && !positional) : NO_CAPTURE;
  // The levels of a generator are generator functions, which have a `this` of their own.
  const self = shape.isGenerator && isMoved ? module.name("self") : "this";
  const properties = advice.some(wrapsRest) ? followProperties(module, shape) : { statements: [], lead: [] };
  const lead = [...renamed.lead, ...properties.lead];
  const body = isMoved
    ? movedBody(module, shape, frameNameOf(shadow), self, captured.args, lead, react && compiledBodyName(module, react))
    : inlineBody(module, shape, lead);
  const ownership = readsOwner(advised) ? ownerOfFunction(module, shape, self) : undefined;
  const once = unlessApplied(module, advised, self);
  const { core: own } = body;
  const isOverride = "call" in own && runsAsOverride(module, advised);
  const core: Core = isOverride ? { call: (args) => asOverride(module, advised, self, own.call(args)) } : own;
  const frame = {
    guardHolders: [baseAt(module, advised) ?? [], self].flat(),
    owner: ownership?.owner,
    self: shadow.thisType ? self : NOTHING,
    target: shadow.targetType ? self : NOTHING,
    args: captured.args,
  };
  const statements = [
    ...(react ? hookSignature(module, shape, react) : []),
    ...properties.statements,
    ...(self === "this" ? [] : [`const ${self} = this;`]),
    ...once.statements,
    ...captured.statements,
    ...body.statements,
    ...adviceStack({ module, advised: once.advised, core, positional }, frame),
  ];
  return {
    statements,
    edits: (whole) => [
      ...(ownership?.edits ?? []),
      ...renamed.edits,
      ...captured.edits,
      ...head.withBody(whole),
      ...body.edits,
      ...tellSuper(module, advised),
      ...tieClosures(module, advised),
    ],
  };
}

/** Possible where repeating the parameter list runs no code, and the body needs nothing but the parameters' variables. */
function positionalLevels(module: WovenModule, shape: FunctionShape, head: Head): Positional | undefined {
  const isPlain = ({ isDestructured, isRest, initializer, hasInertInitializer }: ParameterShape): boolean =>
    !isDestructured && !isRest && (!initializer || hasInertInitializer);
  if (
    head.undeclared ||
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
