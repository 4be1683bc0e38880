// Weaves an object's initialization. Where the advice allows it, the fields stay as they are, and a first one starts it:
//
//   class A { x = f(); constructor(a) { BODY } }
//   =>
//   class A { #started = before(); x = f(); constructor(a) { ((a) => { BODY })(a); afterReturning(); } }
//
// Other advice needs the constructor's arguments, or must enclose the fields. They are then put off until it has started:
//
//   class A {
//     #fields = deferFields(this);
//     #field = this.#fields.field("x", () => f());
//     constructor(a) { before(a); try { ((a) => { this.#fields.run(); BODY })(a); } finally { after(); } }
//   }
import { defersFields } from "../../match/plan/deferred-fields.js";
import type { AdvisedShadow } from "../../match/plan/plan.js";
import type { DeferrableField, FunctionShape, InitializationShape } from "../../model/shapes.js";
import { adviceStack } from "../advice/advice-stack.js";
import { headOf } from "./arrows.js";
import { captureArguments, NO_CAPTURE } from "./capture.js";
import { block, hole, indented, js, lines, list, literal, operand, type Code } from "../code/code.js";
import { emptyStandIn } from "./construction.js";
import { edit, insertMembers, type Edit } from "../code/edits.js";
import { definesFields } from "./field-initializers.js";
import { NOTHING } from "../code/frame.js";
import { named } from "../code/frame-names.js";
import { layersOf, readsArguments, runsAfter } from "../code/layers.js";
import { standIn } from "../advice/stand-ins.js";
import { appendMember } from "../module/appended-members.js";
import type { WovenModule } from "../module/woven-module.js";

function shapeOf({ shadow }: AdvisedShadow): InitializationShape {
  return shadow.shape as InitializationShape;
}

export function hasDeferredFields(advised: AdvisedShadow): boolean {
  return shapeOf(advised).fields.length > 0 && layersOf(advised).some(defersFields);
}

/** The edits among the class's fields, and the advice that is left for its constructor. */
export function weaveFields(module: WovenModule, advised: AdvisedShadow): { edits: Edit[]; rest: AdvisedShadow } {
  const { class: owner, fields, body, hasInitializers } = shapeOf(advised);
  const first = (field: string): Edit => insertMembers(owner.span, owner.membersStart, [lines([field]), "\n"]);
  if (hasDeferredFields(advised)) {
    const properties = body.kind === "function" ? (body.properties ?? []) : [];
    const deferred = `${module.runtime("deferFields")}(this, ${definesFields(module)}, ${literal(properties)})`;
    const edits = fields.map((field) => edit("member", field.span, deferField(module, field)));
    return { edits: [first(`#${module.name("fields")} = ${deferred};`), ...edits], rest: advised };
  }
  const starting = { ...advised, whole: advised, advice: advised.advice.filter((applied) => !runsAfter(applied)) };
  if (!hasInitializers || layersOf(starting).length === 0 || layersOf(advised).some(defersFields))
    return { edits: [], rest: advised };
  const start = standIn(module, starting, { word: "initialize", extra: [], perform: () => NOTHING, arity: 0 });
  return {
    edits: [first(`#${module.name("started")} = ${start}(this, this);`)],
    rest: { ...advised, whole: advised, advice: advised.advice.filter(runsAfter), entries: [] },
  };
}

/** An expression for a field's initialiser, which has the code run in that field's turn. */
export function deferStep(module: WovenModule, statement: Code): Code {
  return js`this.#${module.name("fields")}.step(${thunk(statement)})`;
}

/** The comment keeps its head on a line of its own, so coverage tools do not take it for a function of the user's. */
function thunk(statement: Code): Code {
  return [indented(["// Runs in this field's turn.", js`() => ${block([statement])}`]), "\n"];
}

function deferField(module: WovenModule, { name, storage, value }: DeferrableField): Code {
  const key = literal(name);
  const slot = storage === "private" ? name : `#${module.names.fresh("field")}`;
  const fields = `this.#${module.name("fields")}`;
  if (!value) return `${slot} = ${fields}.field(${key});`;
  // A function takes the name of the property that it initialises.
  const initial = value.isAnonymous ? js`(${named(name, hole(value))})` : operand(value);
  if (storage === "public") return js`${slot} = ${fields}.field(${key},${thunk(js`return ${initial};`)});`;
  const stored = js`${slot} = ${deferStep(module, js`this.${slot} = ${initial};`)};`;
  if (storage === "private") return stored;
  // An accessor's first value goes straight to its storage, past any setter that a subclass has.
  return js`${stored} get ${key}() { return this.${slot}; } set ${key}(value) { this.${slot} = value; }`;
}

function runFields(module: WovenModule, advised: AdvisedShadow): Code[] {
  return hasDeferredFields(advised) ? [`this.#${module.name("fields")}.run();`] : [];
}

/** Gives the statements that take the place of `inner`, which is all that the constructor does after `super(...)`. */
export function aroundConstructor(
  module: WovenModule,
  advised: AdvisedShadow,
  shape: FunctionShape,
  inner: readonly Code[],
): { statements: Code[]; edits: readonly Edit[] } {
  const { shadow } = advised;
  const layers = layersOf(advised);
  const head = headOf(module, shadow, shape, false);
  const captured = layers.some(readsArguments) ? captureArguments(module, layers, shape, head, false) : NO_CAPTURE;
  // As parameters of the arrow, they keep their values where the body declares a `var` of the same name.
  const variables = list(
    shape.parameters.flatMap(({ names }) => names).filter((name) => !shape.capturedByDefaults.includes(name)),
  );
  const body = block([...runFields(module, advised), ...inner]);
  const core = { call: (): Code => js`((${variables}) => ${body})(${variables})` };
  const stack = adviceStack({ module, advised, core }, { self: "this", target: "this", args: captured.args });
  return { statements: [...captured.statements, ...stack], edits: captured.edits };
}

/** In a class without a constructor, a last field runs the join point, and the advice on the constructor's execution. */
export function weaveWithoutConstructor(
  module: WovenModule,
  advised: AdvisedShadow,
  execution: AdvisedShadow | undefined,
): Edit {
  const executed = execution ? [`${emptyStandIn(module, execution, "constructed")}(this, this);`] : [];
  const initialize = standIn(module, advised, { word: "initialize", extra: ["run"], perform: () => "run()" });
  const run = js`() => ${block([...runFields(module, advised), ...executed])}`;
  return appendMember(
    module,
    shapeOf(advised).class,
    js`#${module.name("initialized")} = ${initialize}(this, this, ${run});`,
  );
}
