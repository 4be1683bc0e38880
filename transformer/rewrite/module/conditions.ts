// JavaScript expressions for the values that a pointcut binds, and for its residue: the part that is tested at run time.
import path from "node:path";
import type { Variable } from "../../aspects/aspect.js";
import type { Residue, Test, Value } from "../../match/designators/residue.js";
import type { Shadow, TypeDeclaration } from "../../model/model.js";
import { PACKAGE } from "../../model/plain-types.js";
import { specifierFrom } from "../../paths.js";
import { annotationValueOn } from "./annotation-notes.js";
import { block, joined, js, list, literal, member, type Code } from "../code/code.js";
import type { Frame, Scope } from "../code/frame.js";
import type { WovenModule } from "./woven-module.js";

/** The values of a running join point, with what one advice binds of them. */
export interface Context {
  readonly frame: Frame;
  readonly scope: Scope;
  /** The result or the error, inside after advice. */
  readonly outcome: string | undefined;
  readonly bindings: ReadonlyMap<Variable, Value>;
  readonly shadow: Shadow;
  readonly joinPoint: () => Code;
}

/** What advice or a condition is called with. */
export function argumentsFor(
  module: WovenModule,
  context: Context,
  parameters: readonly (Variable | "joinPoint")[],
): Code {
  return list(
    parameters.map((parameter) =>
      parameter === "joinPoint" ? context.joinPoint() : valueIn(module, context, context.bindings.get(parameter)!),
    ),
  );
}

function valueIn(module: WovenModule, context: Context, value: Value): Code {
  const { frame, scope, shadow } = context;
  switch (value.kind) {
    case "this":
      return scope.self;
    case "target":
      return scope.target;
    case "owner":
      return scope.local("owner", frame.owner ?? frame.self);
    case "defaults": {
      const parameters = shadow.shape.kind === "function" ? shadow.shape.parameters : [];
      const names = parameters.flatMap(({ defaulted }) => defaulted);
      return `[${names.map((name) => scope.local("defaulted", name)).join(", ")}]`;
    }
    case "outcome":
      return scope.local("outcome", context.outcome!);
    case "argument":
      return scope.args.at(value.index);
    case "annotations": {
      const uses = value.uses.map((use) => annotationValueOn(module, use, scope.self, { shadow, scope }));
      return value.bindsAll ? js`[${list(uses)}]` : uses[0]!;
    }
    case "guards": {
      const own = value.uses.map((use) => annotationValueOn(module, use, scope.self, { shadow, scope }));
      return js`${guardsOf(module, context, value.member, js`[${list(own)}]`)}${value.bindsAll ? "" : "[0]"}`;
    }
    case "classAnnotations":
      return js`${ownMark(module, value.classes.key)}(${valueIn(module, context, value.of)})${value.bindsAll ? "" : "[0]"}`;
    case "flow":
      return `${module.flow(value.flow)}.values()[${value.index}]`;
  }
}

function guardsOf(module: WovenModule, { frame, scope }: Context, member: string, own: Code): Code {
  return frame.guardHolders!.reduce(
    (known, holder) =>
      js`${module.runtime("guardsOf")}(${scope.local("holder", holder)}, ${literal(member)}, ${known})`,
    own,
  );
}

export function conditionFor(module: WovenModule, context: Context, residue: Residue): Code {
  const nested = (operand: Residue): Code => {
    const code = conditionFor(module, context, operand);
    return operand.kind === "and" || operand.kind === "or" ? js`(${code})` : code;
  };
  const applied = (): string => context.scope.local("applied", module.name("applied"));
  switch (residue.kind) {
    case "always":
      return "true";
    case "never":
      return "false";
    case "and":
    case "or":
      return joined(residue.operands.map(nested), residue.kind === "and" ? " && " : " || ");
    case "not":
      return js`!(${conditionFor(module, context, residue.operand)})`;
    case "test":
      return testOn(module, valueIn(module, context, residue.value), residue.test);
    case "argumentCount":
      return `${context.scope.args.length} ${residue.orMore ? ">=" : "==="} ${residue.count}`;
    case "guarded":
      return js`${guardsOf(module, context, residue.member, "[]")}.length > 0`;
    case "claimed":
      return `${module.runtime("claim")}(${applied()}, ${literal(residue.keys)}, ${literal(residue.by)})`;
    case "notApplied":
      return `!(${residue.keys.map((key) => `${applied()}?.includes(${literal(key)})`).join(" && ")})`;
    case "inFlow":
      return `${module.flow(residue.flow)}.values()`;
    case "condition":
      return js`${module.slot(residue.owner)}?.aspect${member(residue.method)}(${argumentsFor(module, context, residue.parameters)})`;
    case "untestable":
      throw new Error(`the plan holds a test for ${residue.type.text}, which cannot be written`);
  }
}

function testOn(module: WovenModule, value: Code, test: Test): Code {
  switch (test.kind) {
    case "typeof":
      return js`typeof ${value} === ${literal(test.name)}`;
    case "equals":
      return js`${value} === ${literal(test.literal)}`;
    case "array":
      return js`${module.global("Array")}.isArray(${value})`;
    case "marked":
      return js`${markTest(module, test.declaration)}(${value})`;
    case "annotated":
      return js`${ownMark(module, test.classes.key)}(${value})`;
    case "instanceof":
      return js`${instanceTest(module, test)}(${value})`;
  }
}

/** The key under which a class's prototype says what it is. Nothing has to be imported to look for it. */
export function markSymbol(module: WovenModule, key: string): string {
  return `${module.global("Symbol")}.for(${literal(`${PACKAGE} ${key}`)})`;
}

function markTest(module: WovenModule, declaration: TypeDeclaration): string {
  return module.declare(declaration, `is${declaration.name}`, (name) => {
    const symbol = module.names.fresh("mark");
    return js`var ${symbol};\nfunction ${name}(value) ${block([`return value?.[${symbol} ??= ${markSymbol(module, declaration.key)}] === true;`])}`;
  });
}

/** Reads a mark that the value's own class has, and not one that it inherits. */
function ownMark(module: WovenModule, key: string): string {
  return module.declare(key, `annotationsOf${key.replace(/^.*\./, "")}`, (name) => {
    const [symbol, object] = [module.names.fresh("mark"), module.global("Object")];
    const body = block([
      `const prototype = value == null ? null : ${object}.getPrototypeOf(value);`,
      `return prototype && ${object}.getOwnPropertyDescriptor(prototype, ${symbol} ??= ${markSymbol(module, key)})?.get();`,
    ]);
    return js`var ${symbol};\nfunction ${name}(value) ${body}`;
  });
}

/** A library's class cannot be marked. It imports nothing of the project's, so importing it makes no cycle. */
function instanceTest(module: WovenModule, { name: className, from }: Test & { kind: "instanceof" }): string {
  return module.declare(`instanceof ${className} ${JSON.stringify(from)}`, `is${className}`, (name) => {
    const constructor = from === "global" ? module.global(className) : exportOf(module, from.specifier, from.name);
    // Another environment may lack the class, and then nothing is an instance of it.
    return js`function ${name}(value) ${block([`return typeof ${constructor} === "function" && value instanceof ${constructor};`])}`;
  });
}

function exportOf(module: WovenModule, specifier: string, name: string): string {
  const namespace = module.import(
    path.isAbsolute(specifier) ? specifierFrom(module.unit.fileName, specifier) : specifier,
  );
  return name === "default" && module.isCommonJs ? `(${namespace}.default ?? ${namespace})` : namespace + member(name);
}
