// Finds the parts of a `.svelte` file, with `svelte/compiler`.
import type { TemplateAttribute } from "../../model/components.js";
import type { Span } from "../../model/shapes.js";
import { namesDeclaredBy, type ParseProblem, type Parts } from "./parts.js";

interface Script {
  readonly content: Span;
}

interface Value {
  readonly expression?: Span | null;
}

interface Attribute extends Value {
  readonly type: string;
  readonly name: string;
  readonly value?: true | Value | readonly Value[];
}

/** The properties by which the kinds of node declare names. */
interface TemplateNode {
  readonly type?: string;
  readonly name?: string;
  readonly attributes?: readonly Attribute[];
  readonly context?: Span | null;
  readonly parameters?: readonly Span[];
  readonly value?: Span | null;
  readonly error?: Span | null;
  readonly nodes?: readonly TemplateNode[];
  readonly declaration?: { readonly declarations: readonly { readonly id: Span }[] };
}

interface SvelteCompiler {
  parse(
    text: string,
    options: object,
  ): { readonly instance?: Script | null; readonly module?: Script | null; readonly fragment: object };
}

/** A style may be in a language that only a preprocessor reads. */
const STYLE = /(?<=^<style\b[^>]*>)[^]*?(?=<\/style>)/gm;

export function parseSvelte(compiler: SvelteCompiler, text: string): Parts | ParseProblem {
  try {
    const withoutStyle = text.replace(STYLE, (style) => " ".repeat(style.length));
    const { instance, module, fragment } = compiler.parse(withoutStyle, { modern: true });
    return {
      scripts: [module, instance].flatMap((script) => (script ? spanOf(script.content) : [])),
      moduleScript: module ? spanOf(module.content) : { tag: "<script module>" },
      scriptsOfTemplate: [instance, module].flatMap((script) => (script ? spanOf(script.content) : [])),
      hasJsx: false,
      attributes: attributesIn(fragment, text, []),
    };
  } catch (error) {
    const { message, position } = error as Error & { readonly position?: readonly number[] };
    return { message: message.split("\n")[0]!, offset: position?.[0] ?? 0 };
  }
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}

/** Each kind of block keeps its fragments under names of its own, so every property is searched. */
function attributesIn(node: unknown, text: string, outer: readonly string[]): TemplateAttribute[] {
  if (typeof node !== "object" || node === null) return [];
  const { name: tag = "", attributes = [] } = node as TemplateNode;
  const locals = [...outer, ...localsOf(node, text)];
  const own = attributes.flatMap((attribute) => {
    const isDirective = attribute.type === "OnDirective";
    const [value, another] = isDirective ? [attribute] : attribute.type === "Attribute" ? [attribute.value].flat() : [];
    const expression = typeof value === "object" && !another ? value.expression : undefined;
    const name = isDirective ? `on${attribute.name}` : attribute.name;
    // `onclick` is also `onClick`, as in the other frameworks.
    return expression
      ? {
          tag,
          names: [name, name.replace(/(?<=^on)./, (letter) => letter.toUpperCase())],
          value: spanOf(expression),
          locals,
        }
      : [];
  });
  return [...own, ...Object.values(node).flatMap((child) => attributesIn(child, text, locals))];
}

function localsOf(node: TemplateNode, text: string): string[] {
  const namesIn = (...patterns: (Span | null | undefined)[]): string[] =>
    patterns.flatMap((pattern) => (pattern ? namesDeclaredBy(text.slice(pattern.start, pattern.end)) : []));
  switch (node.type) {
    case "EachBlock":
      return namesIn(node.context);
    case "SnippetBlock":
      return namesIn(...node.parameters!);
    case "AwaitBlock":
      return namesIn(node.value, node.error);
    case "Fragment":
      return node.nodes!.flatMap(({ declaration }) =>
        namesIn(...(declaration?.declarations ?? []).map(({ id }) => id)),
      );
    default:
      return (node.attributes ?? []).flatMap(({ type, name, expression }) =>
        type !== "LetDirective" ? [] : expression ? namesIn(expression) : name,
      );
  }
}
