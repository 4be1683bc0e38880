// Checks a config against its schema. A general validator could give neither the line nor the nearest valid name.
import type { Node } from "jsonc-parser";
import type { Finding } from "../diagnostics/rules.js";
import { didYouMean, suggestChoice } from "../diagnostics/spelling.js";
import { propertiesOf, valueAt, type Document, type Property } from "./document.js";
import type { Schema } from "./schema.js";

const TYPE_NAMES = { object: "an object", array: "an array", string: "a string", number: "a number" };

/** `subject` is how messages name the value. */
export function validate(document: Document, node: Node, schema: Schema, subject: string): Finding[] {
  if (node.type !== schema.type)
    return [document.mistake(node, `${subject} must be ${TYPE_NAMES[schema.type]}`, exampleOf(schema))];
  switch (schema.type) {
    case "object":
      return validateObject(document, node, schema, subject);
    case "array":
      return node.children!.flatMap((item) =>
        schema.items ? validate(document, item, schema.items, `an entry of ${subject}`) : [],
      );
    case "string":
      return validateString(document, node, schema, subject);
    case "number":
      return [];
  }
}

function exampleOf(schema: Schema): string | undefined {
  if (schema.enum) return `Use one of: ${schema.enum.join(", ")}.`;
  if (schema.examples) return `Write it like this: ${JSON.stringify(schema.examples[0])}`;
  const keys = Object.keys((schema.items ?? schema).properties ?? {}).join(", ");
  return `${schema.items ? "Each entry has" : "It has"} these keys: ${keys}.`;
}

function validateString(document: Document, node: Node, schema: Schema, subject: string): Finding[] {
  const value = node.value as string;
  const isListed = schema.enum?.includes(value) ?? true;
  if (isListed && new RegExp(schema.pattern ?? "", "u").test(value)) return [];
  const fix = didYouMean(value, schema.enum ?? []) ?? exampleOf(schema);
  return [document.mistake(node, `${JSON.stringify(value)} is not valid as ${subject}`, fix)];
}

function validateObject(document: Document, node: Node, schema: Schema, subject: string): Finding[] {
  const properties = propertiesOf(node);
  const findings = properties.flatMap((property) =>
    valueAt(node, property.name) === property.value
      ? validateProperty(document, property, schema, subject)
      : document.mistake(property.key, `"${property.name}" is given twice`, "Merge the two, or remove one."),
  );
  // A misspelt key would otherwise be reported again, as a missing one.
  return findings.length > 0 ? findings : validateKeysTogether(document, node, schema, subject);
}

function validateProperty(document: Document, property: Property, schema: Schema, subject: string): Finding[] {
  const { name, key, value } = property;
  const known = schema.properties ?? {};
  const expected = Object.hasOwn(known, name) ? known[name] : schema.additionalProperties;
  if (!expected)
    return [document.mistake(key, `unknown key "${name}" in ${subject}`, suggestChoice(name, Object.keys(known)))];
  return [
    ...(schema.propertyNames ? validate(document, key, schema.propertyNames, `a name in ${subject}`) : []),
    ...validate(document, value, expected, `"${name}"`),
  ];
}

function validateKeysTogether(document: Document, node: Node, schema: Schema, subject: string): Finding[] {
  const has = (name: string): boolean => valueAt(node, name) !== undefined;
  const findings = (schema.required ?? [])
    .filter((name) => !has(name))
    .map((name) => document.mistake(node, `${subject} lacks "${name}"`, exampleOf(schema.properties![name]!)));
  const choices = schema.oneOf?.map(({ required: [name] }) => name);
  if (choices && choices.filter(has).length !== 1) {
    const problem = `${subject} needs exactly one of ${choices.map((name) => `"${name}"`).join(" and ")}`;
    findings.push(document.mistake(node, problem, choices.some(has) ? "Remove one." : "Add one."));
  }
  for (const { name, key } of propertiesOf(node)) {
    const conditions = schema.dependencies?.[name]?.properties ?? {};
    for (const [other, { const: wanted }] of Object.entries(conditions)) {
      if (!has(other) || valueAt(node, other)!.value === wanted) continue;
      const problem = `"${name}" is only for "${other}": "${wanted}"`;
      findings.push(document.mistake(key, problem, `Remove it, or change "${other}".`));
    }
  }
  return findings;
}
