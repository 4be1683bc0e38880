// What a declaration file records of the decorators that it lacks. Published packages hold this, so every version
// that has been written must stay readable. See docs/architecture.md.
//
// It is a comment in the file itself, not a file beside it. So it is packed wherever the types are, and `--build`
// sees that a changed pointcut makes the dependent projects stale.

import type { Argument, MarkerOption } from "./annotations.js";
import type { Declaration } from "./model.js";

/** The version that is written. Version 1 is the same without `annotations`. */
export const FORMAT_VERSION = 2;
const MARKER = "// aspect-weaver: ";

/** Added to a name that a pointcut imports, since the compiler drops such imports from declarations. */
export const IMPORT_SUFFIX = "$pointcut";

export interface StoredModule {
  readonly version: number;
  readonly classes: readonly StoredClass[];
  /** The names in its pointcuts that the file itself declares. Those that it does not export are missing. */
  readonly locals: Readonly<Record<string, "type" | "value">>;
  /** Those of the library's config that the classes use. */
  readonly pointcuts: Readonly<Record<string, string>>;
  /** By {@link storedNameOf}. */
  readonly annotations?: Readonly<Record<string, StoredAnnotations>>;
}

export interface StoredAnnotations {
  /** A marker; a composed decorator, which is a function or a constant; or a class or a member with inherited markers. */
  readonly kind: "marker" | "function" | "constant" | "decorated";
  readonly options?: readonly MarkerOption[];
  readonly parts: readonly StoredPart[];
}

export interface StoredPart {
  readonly key: string;
  readonly spelling: readonly string[];
  readonly arguments?: readonly Argument[] | undefined;
}

/** `AdminOnly`, `Base`, `Base.save` */
export function storedNameOf(declaration: Declaration): string {
  const owner = "declaringType" in declaration ? declaration.declaringType : undefined;
  return owner && owner.kind !== "module" ? `${owner.name}.${declaration.name}` : declaration.name;
}

export interface StoredClass {
  readonly name: string;
  readonly decorators: readonly StoredDecorator[];
  readonly members: readonly StoredMember[];
}

export interface StoredMember {
  readonly name: string;
  readonly static: boolean;
  readonly parameters: number;
  readonly decorators: readonly StoredDecorator[];
  /** The number of arguments of each call of `proceed` in it. */
  readonly proceeds: readonly number[];
  /** Of advice that needs no real join point: the values that it reads. A reader may ignore it, and loses only speed. */
  readonly reads?: readonly string[];
  /** Of after advice: whether it reaches a `throw`. Without this, a reader assumes that it does. */
  readonly throws?: boolean;
  /** Of a field that holds a constant string. */
  readonly value?: string;
}

export interface StoredDecorator {
  readonly name: string;
  readonly arguments: readonly StoredValue[];
}

export type StoredValue = string | number | { readonly [key: string]: StoredValue };

export function printStored(stored: StoredModule): string {
  // These two would end the comment.
  return MARKER + JSON.stringify(stored).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
}

/** Undefined for a file without aspects. */
export function parseStored(text: string): StoredModule | { readonly newer: number } | "damaged" | undefined {
  const start = text.lastIndexOf(`\n${MARKER}{`);
  if (start < 0) return undefined;
  const [line = ""] = text.slice(start + 1 + MARKER.length).split("\n", 1);
  let stored: Unchecked<StoredModule>;
  try {
    stored = JSON.parse(line) as Unchecked<StoredModule>;
  } catch {
    return "damaged";
  }
  if (typeof stored?.version === "number" && stored.version > FORMAT_VERSION) return { newer: stored.version };
  return isModule(stored) ? (stored as StoredModule) : "damaged";
}

type Unchecked<T> = { readonly [Key in keyof T]?: unknown } | null;

const isString = (value: unknown): boolean => typeof value === "string";
const isNumber = (value: unknown): boolean => typeof value === "number";

function isListOf<T>(value: unknown, test: (item: T) => boolean): boolean {
  return Array.isArray(value) && (value as T[]).every(test);
}

function isRecordOf(value: unknown, test: (item: unknown) => boolean): boolean {
  return typeof value === "object" && value !== null && Object.values(value).every(test);
}

function isModule(stored: Unchecked<StoredModule>): boolean {
  return (
    (stored?.version === 1 || stored?.version === 2) &&
    isRecordOf(stored.annotations ?? {}, (each) => isAnnotations(each as Unchecked<StoredAnnotations>)) &&
    isListOf(stored.classes, isClass) &&
    isRecordOf(stored.locals, isString) &&
    isRecordOf(stored.pointcuts, isString)
  );
}

function isAnnotations(stored: Unchecked<StoredAnnotations>): boolean {
  const isPart = (part: Unchecked<StoredPart>): boolean =>
    isString(part?.key) && isListOf(part?.spelling, isString) && isListOf(part?.arguments ?? [], isArgument);
  return isString(stored?.kind) && isListOf(stored?.options ?? [], isString) && isListOf(stored?.parts, isPart);
}

function isArgument(stored: { readonly kind?: unknown; readonly index?: unknown } | null): boolean {
  if (stored?.kind === "parameter" || stored?.kind === "rest") return isNumber(stored.index);
  return ["literal", "computed", "object", "spread"].includes(stored?.kind as string);
}

function isClass(stored: Unchecked<StoredClass>): boolean {
  return isString(stored?.name) && isListOf(stored?.decorators, isDecorator) && isListOf(stored?.members, isMember);
}

function isMember(stored: Unchecked<StoredMember>): boolean {
  return (
    isString(stored?.name) &&
    typeof stored?.static === "boolean" &&
    isNumber(stored.parameters) &&
    isListOf(stored.decorators, isDecorator) &&
    isListOf(stored.proceeds, isNumber) &&
    isListOf(stored.reads ?? [], isString) &&
    typeof (stored.throws ?? true) === "boolean" &&
    isString(stored.value ?? "")
  );
}

function isDecorator(stored: Unchecked<StoredDecorator>): boolean {
  return isString(stored?.name) && isListOf(stored?.arguments, (value) => isValue(value, 0));
}

/** Far deeper than any decorator's argument, and far too shallow to overflow the stack. */
const MAX_DEPTH = 100;

function isValue(value: unknown, depth: number): boolean {
  if (isString(value) || isNumber(value)) return true;
  return depth < MAX_DEPTH && isRecordOf(value, (inner) => isValue(inner, depth + 1));
}
