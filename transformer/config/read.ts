import { readFileSync } from "node:fs";
import { getNodeValue, type Node } from "jsonc-parser";
import type { Finding, Level } from "../diagnostics/rules.js";
import { decode } from "../files.js";
import type { Json } from "../model/annotations.js";
import type { AdviceKind } from "../model/aspect-source.js";
import { relativePath } from "../paths.js";
import {
  emptyConfig,
  splitReference,
  type AdviceEntry,
  type AdvisorEntry,
  type AnnotateEntry,
  type ClassEntry,
  type Config,
} from "./config.js";
import { Document, propertiesOf, valueAt } from "./document.js";
import { configSchema } from "./schema.js";
import { validate } from "./validate.js";

/** Never throws, so that a watcher outlives a half-written config. `root` is the project's. */
export function readConfigFile(fileName: string, root: string, mustExist: boolean, unsaved?: string): Config {
  const file = { fileName, path: relativePath(root, fileName) };
  let bytes: Buffer;
  try {
    bytes = unsaved === undefined ? readFileSync(fileName) : Buffer.from(unsaved);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" && !mustExist) return emptyConfig(fileName);
    const problem = code === "ENOENT" ? "there is no such config" : `the config cannot be read (${code})`;
    const fix = '--config starts at the working directory, and the "config" option at the folder of the tsconfig.';
    const mistake = new Document(file, "").mistake({ offset: 0, length: 0 }, problem, fix);
    return { ...emptyConfig(fileName), findings: [mistake] };
  }
  const document = new Document(file, decode(bytes));
  const findings = mistakesIn(document);
  const content = findings.length === 0 ? contentOf(document) : {};
  return { ...emptyConfig(fileName), text: document.source, findings, ...content };
}

function mistakesIn(document: Document): Finding[] {
  const syntaxError = document.encodingError() ?? document.syntaxError();
  if (syntaxError) return [syntaxError];
  const findings = validate(document, document.root!, configSchema, "the config");
  if (findings.length > 0) return findings;
  const { root } = document;
  const entries = [...itemsAt(root, "aspects"), ...itemsAt(root, "advisors")];
  const paths = [
    ...itemsAt(root, "projects"),
    ...itemsAt(root, "exclude"),
    ...entries.map((entry) => valueAt(entry, "ref")!),
    ...itemsAt(root, "annotate").map((entry) => valueAt(entry, "with")!),
  ];
  const patterns = entries.flatMap((entry) => valueAt(entry, "pattern") ?? []);
  return [
    ...paths.flatMap((node) => checkPath(document, node)),
    ...patterns.flatMap((pattern) => checkPattern(document, pattern)),
  ];
}

/** Catches Windows paths with single backslashes: `"src\tests"` is valid JSON, but its `\t` is a tab. */
function checkPath(document: Document, node: Node): Finding[] {
  const [control] = /[\b\f\n\r\t]/.exec(node.value as string) ?? [];
  if (control === undefined) return [];
  const problem = `JSON reads the ${JSON.stringify(control).slice(1, -1)} in this path as a control character`;
  return [document.mistake(node, problem, "Separate folders with /, or write each backslash twice.")];
}

function checkPattern(document: Document, node: Node): Finding[] {
  try {
    // Checked without the `^(?:...)$` that is added later, which would make the invalid `a)(b` valid.
    new RegExp(node.value as string);
    return [];
  } catch (error) {
    const reason = (error as SyntaxError).message.split(": ").at(-1)!.toLowerCase();
    const fix = 'Write ".*" for any text and "\\\\." for a dot, as in ".*Billing\\\\.charge.*".';
    return [document.mistake(node, `the pattern is not a regular expression: ${reason}`, fix)];
  }
}

function itemsAt(object: Node | undefined, name: string): Node[] {
  return valueAt(object, name)?.children ?? [];
}

function contentOf(
  document: Document,
): Omit<Config, "fileName" | "text" | "findings" | "searched" | "workspace" | "baseline" | "components"> {
  const { root } = document;
  const texts = (name: string): Config["exclude"] => itemsAt(root, name).map((item) => document.textOf(item));
  const levels = propertiesOf(valueAt(root, "lint")).map(({ name, value }) => [name, value.value as Level] as const);
  const pointcuts = propertiesOf(valueAt(root, "pointcuts"));
  const annotate = itemsAt(root, "annotate").map((entry) => annotateEntry(document, entry));
  const modules = annotate.map((entry) => ({ ...entry.with, value: splitReference(entry.with).module }));
  return {
    lint: Object.fromEntries(levels),
    exclude: texts("exclude"),
    aspectPackages: texts("aspectPackages"),
    dependencies: texts("dependencies"),
    pointcuts: new Map(pointcuts.map(({ name, value }) => [name, document.textOf(value)])),
    aspects: itemsAt(root, "aspects").map((entry) => ({
      ...classEntry(document, entry),
      advice: itemsAt(entry, "advice").map((advice) => adviceEntry(document, advice)),
    })),
    advisors: itemsAt(root, "advisors").map((entry) => advisorEntry(document, entry)),
    annotate,
    markerPackages: modules.filter(({ value }) => !/^[./]|^[a-z]:/i.test(value)),
  };
}

function annotateEntry(document: Document, entry: Node): AnnotateEntry {
  return {
    location: document.locationOf(entry),
    with: document.textOf(valueAt(entry, "with")!),
    pointcut: document.textOf(valueAt(entry, "pointcut")!),
    args: itemsAt(entry, "args").map((node) => getNodeValue(node) as Json),
  };
}

function classEntry(document: Document, entry: Node): ClassEntry {
  const order = valueAt(entry, "order");
  return {
    ref: document.textOf(valueAt(entry, "ref")!),
    order: order && { value: order.value as number, location: document.locationOf(order) },
  };
}

function adviceEntry(document: Document, entry: Node): AdviceEntry {
  const outcome = valueAt(entry, "returning") ?? valueAt(entry, "throwing");
  return {
    kind: valueAt(entry, "kind")!.value as AdviceKind,
    location: document.locationOf(entry),
    method: document.textOf(valueAt(entry, "method")!),
    pointcut: document.textOf(valueAt(entry, "pointcut")!),
    outcome: outcome && document.textOf(outcome),
  };
}

function advisorEntry(document: Document, entry: Node): AdvisorEntry {
  const pattern = valueAt(entry, "pattern");
  const text = document.textOf(pattern ?? valueAt(entry, "pointcut")!);
  return {
    ...classEntry(document, entry),
    location: document.locationOf(entry),
    text,
    pattern: pattern && new RegExp(`^(?:${text.value})$`),
  };
}
