// Finds the parts of a `.vue` file, with `vue/compiler-sfc`.
import type { TemplateAttribute } from "../../model/components.js";
import type { Span } from "../../model/shapes.js";
import { namesDeclaredBy, type ParseProblem, type Parts } from "./parts.js";

interface Located {
  readonly loc: { readonly start: { readonly offset: number }; readonly end: { readonly offset: number } };
}

interface Script extends Located {
  readonly lang?: string;
  readonly src?: string;
}

interface Directive {
  readonly name: string;
  readonly arg?: Located & { readonly content: string; readonly isStatic: boolean };
  readonly exp?: Located & { readonly content: string };
}

interface TemplateNode {
  readonly tag?: string;
  readonly props?: readonly Directive[];
  readonly children?: readonly TemplateNode[];
}

interface VueCompiler {
  parse(
    text: string,
    options: object,
  ): {
    readonly errors: readonly (Error & Partial<Located>)[];
    readonly descriptor: {
      readonly script: Script | null;
      readonly scriptSetup: Script | null;
      readonly template: { readonly ast?: TemplateNode } | null;
    };
  };
}

export function parseVue(compiler: VueCompiler, text: string): Parts | ParseProblem {
  const { descriptor, errors } = compiler.parse(text, { sourceMap: false });
  if (errors[0]) return { message: errors[0].message, offset: errors[0].loc?.start.offset ?? 0 };
  const { script, scriptSetup, template } = descriptor;
  const scripts = [script, scriptSetup].flatMap((each) => (each && !each.src ? each : []));
  const lang = /^\w+$/.exec(scripts[0]?.lang ?? "")?.[0];
  return {
    scripts: scripts.map(spanOf),
    moduleScript: script ? spanOf(script) : { tag: lang ? `<script lang="${lang}">` : "<script>" },
    scriptsOfTemplate: scriptSetup ? scripts.map(spanOf).reverse() : [],
    hasJsx: lang === "tsx" || lang === "jsx",
    attributes: template?.ast ? attributesIn(template.ast, []) : [],
  };
}

function spanOf({ loc }: Located): Span {
  return { start: loc.start.offset, end: loc.end.offset };
}

/** As in Vue's own JSX, `@item-click` and `:on-item-click` are both `onItemClick`. */
function attributesIn(
  { tag = "", props = [], children = [] }: TemplateNode,
  outer: readonly string[],
): TemplateAttribute[] {
  const textOf = (directive: string): string => props.find(({ name }) => name === directive)?.exp?.content ?? "";
  const locals = [...outer, ...namesDeclaredBy(textOf("for").split(/\s(?:in|of)\s/)[0]!)];
  const inChildren = [...locals, ...namesDeclaredBy(textOf("slot"))];
  const own = props.flatMap(({ name, arg, exp }) => {
    const value = exp ?? (name === "bind" ? arg : undefined);
    if (!arg?.isStatic || !value || (name !== "on" && name !== "bind")) return [];
    const written = name === "on" ? `on-${arg.content}` : arg.content;
    return {
      tag,
      names: [written.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())],
      value: spanOf(value),
      locals,
    };
  });
  return [...own, ...children.flatMap((child) => attributesIn(child, inChildren))];
}
