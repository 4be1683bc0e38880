import type { Form, JoinPointKind, Shadow } from "../project/model.js";

const DESIGNATORS: Readonly<Record<JoinPointKind, string>> = {
  "method-execution": "execution",
  "method-call": "call",
  "constructor-execution": "execution",
  "constructor-call": "call",
  "field-get": "get",
  "field-set": "set",
  "exception-handler": "handler",
  staticinitialization: "staticinitialization",
  adviceexecution: "adviceexecution",
};

export function parameterTypesOf(form: Form): string[] {
  return form.parameters.map(({ type, rest }) =>
    rest ? `${type.kind === "array" ? type.element.text : type.text}...` : type.text,
  );
}

/** `execution(number TaxServiceImpl.calculate(string, string))` */
export function describeShadow({ kind, member, signature }: Shadow): string {
  const form = signature.forms[0]!;
  return `${DESIGNATORS[kind]}(${form.returnType.text} ${signature.declaringType.name}.${member.name}(${parameterTypesOf(form).join(", ")}))`;
}
