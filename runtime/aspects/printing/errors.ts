// Copies an error as plain data, with its stack and its cause, and without secrets.
import { oncePerProcess } from "../shared/process-state.js";
import { isObject } from "../shared/values.js";
import { classNameOf, isError, messageOf, textAt, valueAt } from "./inspect.js";
import { printable, printableText, type Limits, type Printable } from "./printable.js";
import type { Secrets } from "./secrets.js";

const LIMITS: Limits = { depth: 5, items: 20, characters: 500 };
const STACK_CHARACTERS = 5000;

/** An error goes up through callers that do not have the hidden argument which its message quotes. */
const secretsOfErrors = oncePerProcess("secrets of errors", () => new WeakMap<object, Secrets>());

/** Adds what was hidden where the error or its causes were printed before, and keeps these secrets for the next time. */
export function shareSecrets(error: unknown, secrets: Secrets): void {
  let link = error;
  for (let depth = 0; isObject(link) && depth < LIMITS.depth; depth++) {
    const earlier = secretsOfErrors.get(link);
    if (earlier) secrets.include(earlier);
    link = valueAt(link, "cause");
  }
  if (isObject(error)) secretsOfErrors.set(error, secrets);
}

export function printableError(error: unknown, secrets: Secrets): Printable {
  shareSecrets(error, secrets);
  return copyOf(error, secrets, 0);
}

function copyOf(error: unknown, secrets: Secrets, depth: number): Printable {
  if (!isError(error) || depth >= LIMITS.depth) return printable(error, LIMITS, secrets);
  const type = classNameOf(error);
  const code = textAt(error, "code");
  const cause = valueAt(error, "cause");
  const errors = valueAt(error, "errors");
  const inner = (each: unknown): Printable => copyOf(each, secrets, depth + 1);
  const copy = {
    type,
    message: printableText(messageOf(error), LIMITS.characters, secrets),
    ...(code && { code }),
    stack: printableText(stackOf(error), STACK_CHARACTERS, secrets),
    ...(cause !== undefined && { cause: inner(cause) }),
    ...(type === "AggregateError" && Array.isArray(errors) && { errors: errors.slice(0, LIMITS.items).map(inner) }),
  };
  // pino names the type by the constructor, which would be `Object`. Without one, it takes the name.
  return Object.defineProperties(copy, { constructor: { value: undefined }, name: { value: type } });
}

/** Newer engines have it behind a getter of their own. */
function stackOf(error: Error): string {
  try {
    return typeof error.stack === "string" ? error.stack : "";
  } catch {
    return "";
  }
}
