// Weaves what happens as objects and classes are made.
import type { AdvisedShadow } from "../match/plan.js";
import type {
  ClassShape,
  ConstructionShape,
  FieldInitializerShape,
  FunctionShape,
  ImplicitConstructorShape,
  ParameterPropertyShape,
  StaticInitializationShape,
} from "../project/shapes.js";
import { block, copy, hole, js, lines, list, literal, member, operand, type Code } from "./code.js";
import { edit, insertMembers, type Edit } from "./edits.js";
import { NOTHING } from "./frame.js";
import { layersOf, runsAfter, wrapsRest } from "./layers.js";
import { selfAt, standIn } from "./stand-ins.js";
import type { WovenModule } from "./woven-module.js";

/** `new A(x)  =>  construct(self, void 0, A, x)` */
export function weaveConstruction(module: WovenModule, advised: AdvisedShadow, shape: ConstructionShape): Edit {
  const construct = standIn(module, advised, {
    word: "new",
    extra: ["callee"],
    perform: (args) => `new callee(${args.spread})`,
  });
  const call = js`${construct}(${list([selfAt(advised), NOTHING, operand(shape.callee), ...shape.arguments.map(hole)])})`;
  return edit("expression", shape.span, shape.isConstructed ? js`(${call})` : call);
}

/** A stand-in for a join point that has no code of its own to run. */
export function emptyStandIn(module: WovenModule, advised: AdvisedShadow, word: string): string {
  return standIn(module, advised, { word, extra: [], perform: () => NOTHING });
}

/** A written constructor would give a decorated class metadata that hides its parent's, so that gets a field instead. */
export function weaveImplicitConstructor(
  module: WovenModule,
  advised: AdvisedShadow,
  shape: ImplicitConstructorShape,
): Edit {
  const run = `${emptyStandIn(module, advised, "constructed")}(this, this);`;
  const constructor = shape.isDerived
    ? js`constructor(...args) ${block(["super(...args);", `void ${run}`])}`
    : js`constructor() ${block([run])}`;
  const added = shape.isDecorated ? `#${module.name("constructed")} = ${run}` : constructor;
  return appendMember(module, shape.class, added);
}

/** A last field that is named like a modifier, and has no semicolon, would become the new member's modifier. */
function appendMember(module: WovenModule, { span }: ClassShape, added: Code): Edit {
  const end = span.end - 1;
  const isEnded = /[{};]$/.test(module.unit.text.slice(span.start, end).trimEnd());
  return insertMembers(span, end, [isEnded ? "" : ";", lines([added]), "\n"]);
}

/** Before advice goes into a static block that comes first, and after advice into one that comes last. */
export function weaveStaticInitialization(
  module: WovenModule,
  advised: AdvisedShadow,
  shape: StaticInitializationShape,
): Edit[] {
  const { span, membersStart } = shape.class;
  return [false, true].flatMap((isLast) => {
    const advice = advised.advice.filter((applied) => runsAfter(applied) === isLast);
    if (advice.length === 0) return [];
    const run = `${emptyStandIn(module, { ...advised, advice }, "initialize")}();`;
    const added = js`static ${block([run])}`;
    return isLast
      ? appendMember(module, shape.class, added)
      : insertMembers(span, membersStart, [lines([added]), "\n"]);
  });
}

/**
 * The class itself stores what the initialiser yields. So that after advice finds the value there, the stand-in stores
 * it first, wherever that cannot be noticed.
 *
 * `f = v  =>  f = initialize(this, this, v)`
 */
export function weaveFieldInitializer(
  module: WovenModule,
  advised: AdvisedShadow,
  { name, computedKey, value }: FieldInitializerShape,
): Edit {
  const isLookedAt = layersOf(advised).some((layer) => runsAfter(layer) || wrapsRest(layer));
  const canStore = isLookedAt && name !== undefined && !name.startsWith("#") && advised.shadow.targetType !== undefined;
  const store = canStore
    ? `, ${literal(name)} in target && !early || (early = true, target${member(name)} = stored)`
    : "";
  const initialize = standIn(module, advised, {
    word: "initialize",
    extra: [],
    variables: canStore ? ["stored", "early"] : ["stored"],
    perform: (args) => `void (stored = ${args.at(0)}${store})`,
    returns: "stored",
  });
  // A function takes the name of the property that it initialises.
  const key = computedKey && name === undefined ? copy(computedKey) : literal(name ?? "");
  const named = value.isAnonymous ? js`{ [${key}]: ${hole(value)} }[${key}]` : operand(value);
  const call = js`${initialize}(${list([selfAt(advised), selfAt(advised), named])})`;
  return { ...edit("expression", value, call), takesNoSuffix: true };
}

/** The compiler has stored the parameter by now, so the stand-in stores only a value that advice puts in its place. */
export function storeParameterProperty(
  module: WovenModule,
  advised: AdvisedShadow,
  { name }: ParameterPropertyShape,
): Code {
  const perform = (args: { at(index: number): string }): Code =>
    `void (${args.at(0)} === arg0 || (target${member(name)} = ${args.at(0)}))`;
  return `${standIn(module, advised, { word: "initialize", extra: [], perform })}(this, this, ${name});`;
}

/** For a constructor whose execution has no advice. */
export function prependToConstructor({ body, directives, content }: FunctionShape, statements: readonly Code[]): Edit {
  return edit(
    "body",
    body,
    block([...(directives ? [hole(directives)] : []), ...statements, ...(content ? [hole(content)] : [])]),
  );
}
