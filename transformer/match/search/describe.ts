// A shadow in words: spelt as in TypeScript for people, and as in AspectJ for `jp.toString()`.
import { place } from "../../diagnostics/places.js";
import { shortType } from "../../diagnostics/short-type.js";
import type { Form, Parameter, PlaceKind, Shadow, Use } from "../../model/model.js";

const DESIGNATORS: Readonly<Record<PlaceKind, string>> = {
  "method-execution": "execution",
  "method-call": "call",
  "constructor-execution": "execution",
  "constructor-call": "call",
  initialization: "initialization",
  "field-get": "get",
  "field-set": "set",
  "exception-handler": "handler",
  staticinitialization: "staticinitialization",
  adviceexecution: "adviceexecution",
  use: "uses",
};

/** `execution(Login.check(user: User): boolean)` */
export function describeShadow(shadow: Shadow): string {
  if (shadow.use) return `uses(${describeUsed(shadow.use)})`;
  return withDesignator(shadow, (form) => {
    const { kind, member, signature } = shadow;
    const name = `${signature.declaringType.name}.${kind === "constructor-execution" ? "constructor" : member.name}`;
    const parameters = kind.startsWith("field") ? "" : `(${form.parameters.map(describeParameter).join(", ")})`;
    return name + parameters + (member.kind === "constructor" ? "" : `: ${shortType(form.returnType.text)}`);
  });
}

/** `Repo.save`, `process.env`, `"src/server/db.ts"` */
export function describeUsed({ module, globalName, declarations: [first] }: Use): string {
  if (module) return `"${module.origin.path}"`;
  if (globalName?.[0] === "globalThis" && globalName.length > 1) return globalName.slice(1).join(".");
  return "declaringType" in first! ? `${first.declaringType.name}.${first.name}` : first!.name;
}

/** `execution(Login.check(user: User): boolean) (src/login.ts:12)` */
export function placedShadow(shadow: Shadow): string {
  return `${describeShadow(shadow)} (${place(shadow.location)})`;
}

/** `limit?: number`, `...lines: string[]`. A destructured parameter has no name, so its type stands alone. */
export function describeParameter({ name, type, optional, rest }: Parameter): string {
  const text = shortType(type.text);
  const isNamed = /^[\p{ID_Continue}$]+$/u.test(name);
  if (rest) return `...${isNamed ? name : "rest"}: ${text}`;
  return isNamed ? `${name}${optional ? "?" : ""}: ${text}` : text;
}

/** What `jp.toString()` gives, which programs rely on: `execution(boolean Login.check(User))`. */
export function joinPointText(shadow: Shadow): string {
  return withDesignator(shadow, (form) => {
    const { kind, member, signature } = shadow;
    const result = member.kind === "constructor" ? "" : `${form.returnType.text} `;
    const parameters = kind.startsWith("field") ? "" : `(${parameterTypesOf(form).join(", ")})`;
    return `${result}${signature.declaringType.name}.${member.name}${parameters}`;
  });
}

export function parameterTypesOf(form: Form): string[] {
  return form.parameters.map(({ type, rest }) => {
    if (!rest) return type.text;
    const spread = (): string => `${type.kind === "array" ? type.element.text : type.text}...`;
    return type.recall?.("spread", spread) ?? spread();
  });
}

function withDesignator({ kind, member, signature }: Shadow, printForm: (form: Form) => string): string {
  const designator = member.isCallback ? "callback" : DESIGNATORS[kind];
  const owner = signature.declaringType.name;
  if (kind === "staticinitialization") return `${designator}(${owner})`;
  if (kind === "exception-handler") return `${designator}(catch in ${owner})`;
  return `${designator}(${printForm(signature.forms[0]!)})`;
}
