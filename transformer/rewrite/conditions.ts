// Residues as JavaScript expressions.
import path from "node:path";
import type { Residue, Test } from "../match/residue.js";
import type { TypeDeclaration } from "../project/model.js";
import { relativePath } from "../project/paths.js";
import { PACKAGE } from "../project/plain-types.js";
import { block, joined, js, literal, member, type Code } from "./code.js";
import { valueIn, type Frame } from "./frame.js";
import type { WovenModule } from "./woven-module.js";

export function conditionFor(module: WovenModule, frame: Frame, residue: Residue): Code {
  const nested = (operand: Residue): Code => {
    const code = conditionFor(module, frame, operand);
    return operand.kind === "and" || operand.kind === "or" ? js`(${code})` : code;
  };
  switch (residue.kind) {
    case "always":
      return "true";
    case "never":
      return "false";
    case "and":
    case "or":
      return joined(residue.operands.map(nested), residue.kind === "and" ? " && " : " || ");
    case "not":
      return js`!(${conditionFor(module, frame, residue.operand)})`;
    case "test":
      return testOn(module, valueIn(module, frame, residue.value), residue.test);
    case "argumentCount":
      return `${frame.args.length} ${residue.orMore ? ">=" : "==="} ${residue.count}`;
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
    const symbol = module.fresh("mark");
    return js`var ${symbol};\nfunction ${name}(value) ${block([`return value?.[${symbol} ??= ${markSymbol(module, declaration.key)}] === true;`])}`;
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
  const relative = path.isAbsolute(specifier) ? relativePath(path.dirname(module.unit.fileName), specifier) : undefined;
  const namespace = module.import(
    relative === undefined ? specifier : relative.startsWith("../") ? relative : `./${relative}`,
  );
  return name === "default" && module.isCommonJs ? `(${namespace}.default ?? ${namespace})` : namespace + member(name);
}
