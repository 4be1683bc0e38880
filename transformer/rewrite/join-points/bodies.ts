// A function's own body inside its advice: in place where that is safe, and otherwise as an inner function.
import type { Expression, FunctionShape, Return } from "../../model/shapes.js";
import type { Core, Sink } from "../advice/advice-stack.js";
import { block, copy, hole, indented, joined, js, list, operand, type Code } from "../code/code.js";
import { edit, type Edit } from "../code/edits.js";
import { arrayArguments, NOTHING, type ArgumentList } from "../code/frame.js";
import { named, propertyAccess, methodKey } from "../code/frame-names.js";
import type { WovenModule } from "../module/woven-module.js";

export interface Body {
  readonly core: Core;
  /** What must come before the advice. */
  readonly statements: readonly Code[];
  /** Changes inside the body. Generating the code of `core` adds to them, so read them after that. */
  readonly edits: readonly Edit[];
}

export function asWritten(module: WovenModule, { content }: FunctionShape): Code[] {
  if (!content) return [];
  // The compiler prints a comment above the expression along with it, and a line break would end a bare `return`.
  return "block" in content ? module.carrying.statements(content) : [js`return (${hole(content)});`];
}

/**
 * Where advice needs the result, each `return` leaves a labelled block instead. That runs the same `finally` clauses,
 * and a returned promise is awaited only after the user's own `catch` clauses have been left.
 *
 * `return x;  =>  result = x; break body;`
 */
export function inlineBody(module: WovenModule, shape: FunctionShape, lead: readonly Code[]): Body {
  const { content, returns, isAsync, isGenerator } = shape;
  const [result, label] = [module.name("result"), module.name("body")];
  const edits: Edit[] = [];
  // An async generator awaits what it returns on the spot.
  const returned = (value: Expression): Code =>
    isAsync && isGenerator ? module.carrying.wait("await", operand(value)) : operand(value);
  const assign = (value: Expression | undefined): Code => js`${result} = ${value ? returned(value) : NOTHING};`;
  // After a line that ends in `(a)`, TypeScript would take a brace for the body of an arrow.
  const leave = ({ span, value, isAlone }: Return): Edit => {
    const statements = [assign(value), `break ${label};`];
    return edit("statement", span, isAlone ? block(statements) : joined(statements, "\n"));
  };
  const inline = (sink: Sink): Code[] => {
    if (sink === "return" || !content) return asWritten(module, shape);
    const settle =
      isAsync && !isGenerator
        ? [js`if (typeof ${result}?.then === "function") ${result} = ${module.carrying.wait("await", result)};`]
        : [];
    if (!("block" in content)) return [assign(content), ...settle];
    if (returns.length === 0) return [block(asWritten(module, shape))];
    edits.push(...returns.map(leave));
    // What runs on the way out can throw, which undoes a return. A body that catches that may still run to its end.
    const text = module.unit.text.slice(shape.span.start, shape.span.end);
    const mayUndoReturn = /\btry\b/.test(text) && /\b(?:finally|using|of)\b/.test(text);
    return [
      js`${label}: ${block([...asWritten(module, shape), ...(mayUndoReturn ? [assign(undefined)] : [])])}`,
      ...settle,
    ];
  };
  return { core: { inline: (sink) => [...lead, ...inline(sink)] }, statements: [], edits };
}

/**
 * The inner function takes the parameters' variables, so each run has its own. An arrow keeps `this`, `super` and
 * `new.target`.
 *
 * `f({ a }, b = 1) { BODY }  =>  const body = { "f": (a, b) => { BODY } }.f;`
 */
export function movedBody(
  module: WovenModule,
  shape: FunctionShape,
  frameName: string,
  self: string,
  original: ArgumentList,
  lead: readonly Code[],
  variable?: string,
): Body {
  const { parameters, argumentsUses, capturedByDefaults } = shape;
  const [name, ownArguments] = [variable ?? module.name("body"), module.name("ownArguments")];
  const usesArguments = argumentsUses.length > 0;
  const variables = parameters.flatMap(({ names }) => names);
  const passed = [
    ...(usesArguments ? [ownArguments] : []),
    ...variables.filter((variable) => !capturedByDefaults.includes(variable)),
  ];
  const run = (values: readonly string[]): string =>
    shape.isGenerator ? `${name}.call(${[self, ...values].join(", ")})` : `${name}(${values.join(", ")})`;
  const isPlain =
    !usesArguments &&
    capturedByDefaults.length === 0 &&
    parameters.every(({ isDestructured, initializer }) => !isDestructured && !initializer);
  // Each run gets a rest array of its own. Unchanged arguments are not taken apart again: that may run user code.
  const rest = parameters.find(({ isRest, isDestructured }) => isRest && !isDestructured)?.names[0];
  const again = run(passed.map((variable) => (variable === rest ? `[...${rest}]` : variable)));
  const isUnchanged = (args: ArgumentList): string => `${module.runtime("same")}(${args.array}, ${original.array})`;
  const anew = (args: ArgumentList): Code => rebound(module, shape, frameName, args, run(passed));
  const rerun = (args: ArgumentList): Code => js`${isUnchanged(args)} ? ${again} : ${anew(args)}`;
  const rerunBlock = (args: ArgumentList): Code =>
    block([js`if (${isUnchanged(args)})${indented([`return ${again};`])}`, js`return ${anew(args)};`]);
  // A generator's advice runs in generator functions, where a default would lose its `this` and `super`. So the
  // defaults are evaluated in an arrow that is declared outside those.
  const restart = shape.isGenerator && !isPlain && original.variable ? module.name("restart") : undefined;
  const call = (args: ArgumentList): Code => {
    if (args === original) return run(passed);
    if (!isPlain) return restart ? `${restart}(${args.array})` : rerun(args);
    return run(parameters.map(({ isRest }, index) => (isRest ? `${args.array}.slice(${index})` : args.at(index))));
  };
  const array = module.name("args");
  return {
    core: { call, asBlock: isPlain || restart ? undefined : rerunBlock },
    statements: [
      ...(usesArguments ? [`const ${ownArguments} = arguments;`] : []),
      js`const ${name} = ${innerFunction(module, shape, variable ? undefined : frameName, passed, lead)};`,
      ...(restart
        ? [js`const ${restart} = ${named(frameName, js`(${array}) => ${rerunBlock(arrayArguments(array))}`)};`]
        : []),
    ],
    edits: argumentsUses.map((use) =>
      edit("expression", use, use.isShorthand ? `arguments: ${ownArguments}` : ownArguments),
    ),
  };
}

/** Without `frameName` it is an arrow that takes the name of its variable. */
function innerFunction(
  module: WovenModule,
  shape: FunctionShape,
  frameName: string | undefined,
  names: readonly string[],
  lead: readonly Code[],
): Code {
  const prefix = shape.isAsync ? "async " : "";
  // Lowered for an old target, a `var` starts with its parameter's value only if the list has a default or a pattern.
  const needsDefault =
    shape.isAsync && shape.parameters.some(({ isDestructured, initializer }) => isDestructured || initializer);
  const parameters = names.map((name, index) => (needsDefault && index === 0 ? `${name} = ${NOTHING}` : name));
  const statements = [...lead, ...asWritten(module, shape)];
  const body = block(
    module.carrying.pauses(shape) ? module.carrying.around(statements, shape.isGenerator) : statements,
  );
  if (frameName === undefined) return js`${prefix}(${list(parameters)}) => ${body}`;
  if (!shape.isGenerator) return named(frameName, js`${prefix}(${list(parameters)}) => ${body}`);
  if (!shape.usesSuper) return named(frameName, js`${prefix}function* (${list(parameters)}) ${body}`);
  // A generator cannot be an arrow. As a method of an object whose prototype forwards, it has the same `super`.
  const forward = "{ get: (_, key) => super[key], set: (_, key, value) => ((super[key] = value), true) }";
  return js`{ __proto__: new ${module.global("Proxy")}({}, ${forward}), ${prefix}*${methodKey(frameName)}(${list(parameters)}) ${body} }${propertyAccess(frameName)}`;
}

/** Arguments that `proceed` replaced go through a copy of the parameter list, for its defaults and patterns. */
function rebound(module: WovenModule, shape: FunctionShape, frameName: string, args: ArgumentList, run: string): Code {
  // A copy brings its comments along, and after a lone name the compiler would print them ahead of the `=>`.
  const parameters = shape.parameters.map(({ binding, isDestructured, names, initializer, isRest }) => [
    isRest ? "..." : "",
    isDestructured ? copy(binding) : names[0]!,
    initializer ? js` = ${copy(initializer)}` : "",
  ]);
  const variables = list(shape.parameters.flatMap(({ names }) => names));
  // A variable that a default closes over is shared with the body, so it is assigned instead of passed.
  const call = (result: Code): Code =>
    js`(${named(frameName, js`(${list(parameters)}) => ${result}`)})(${args.spread})`;
  const bound =
    shape.capturedByDefaults.length > 0 ? js`([${variables}] = ${call(js`[${variables}]`)}, ${run})` : call(run);
  if (shape.argumentsUses.length === 0) return bound;
  const withArguments = named(frameName, js`(${module.name("ownArguments")}) => ${bound}`);
  return js`(${withArguments})(function () { return arguments; }(${args.spread}))`;
}
