// The functions that attributes are given, in JSX and in the templates of components.
import type TS from "typescript";
import { memoized, withLazy } from "../../../lazy.js";
import type { TemplateAttribute } from "../../../model/components.js";
import type { Attribute, Passing } from "../../../model/model.js";
import { ANY } from "../../../model/plain-types.js";
import type { Span } from "../../../model/shapes.js";
import type { CompiledUnit, Compiler } from "../compiler.js";
import { declarationsInOrder } from "../declarations/receivers.js";
import { locationIn } from "../syntax/names.js";
import { nameNodeOf, textOfName, unwrapped, walk } from "../syntax/nodes.js";
import { noweaveLineOf } from "../syntax/noweave.js";
import { aliasTarget } from "../syntax/symbols.js";
import { functionsDeclaredBy } from "./passed-functions.js";
import { passingOf } from "./passing.js";

export const attributesIn = memoized((compiler: Compiler, unit: CompiledUnit): readonly Attribute[] => {
  const inTemplate = (unit.component?.attributes ?? []).map((attribute): Attribute =>
    withLazy(
      { unit, tag: attribute.tag, names: attribute.names },
      { passing: () => passingInTemplate(compiler, unit, attribute) },
    ),
  );
  const mayHaveJsx = /x$|\.[cm]?js$/.test(unit.component?.script.fileName ?? unit.fileName);
  return mayHaveJsx ? [...inTemplate, ...attributesInJsx(compiler, unit)] : inTemplate;
});

function attributesInJsx(compiler: Compiler, unit: CompiledUnit): Attribute[] {
  const found: Attribute[] = [];
  walk(unit.file, (node) => {
    if (node.kind !== compiler.ts.SyntaxKind.JsxAttribute) return;
    const { name, initializer, parent } = node as TS.JsxAttribute;
    const value = initializer?.kind === compiler.ts.SyntaxKind.JsxExpression ? initializer.expression : undefined;
    if (!value) return;
    const known = {
      unit,
      tag: parent.parent.tagName.getText(),
      names: [name.getText()],
      noweaveLine: noweaveLineOf(compiler, node),
    };
    found.push(withLazy(known, { passing: () => passingOf(compiler, [value]) }));
  });
  return found;
}

const DOTTED_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Continue}$]+)*$/u;

function passingInTemplate(
  compiler: Compiler,
  { file, text: whole, component }: CompiledUnit,
  { tag, value, locals }: TemplateAttribute,
): Passing {
  const text = whole.slice(value.start, value.end).trim();
  const names = text.split(".");
  const isOfScript = DOTTED_NAME.test(text) && !locals.includes(names[0]!);
  const declarations = isOfScript ? declarationsNamed(compiler, file, component!.scriptsOfTemplate, names) : [];
  const functions = functionsDeclaredBy(compiler, declarations);
  // An element gives its listener the event, and a component whatever it likes.
  const expected = /^[a-z][a-z\d]*$/.test(tag) ? { fixed: [ANY], rest: undefined } : { fixed: [], rest: ANY };
  const lost = { location: locationIn(compiler, file, value), text, helper: undefined, isInTemplate: true };
  return {
    functions: new Map(functions.map((member) => [member, () => [expected]])),
    // A bare name that leads to no function is a prop or plain data.
    lost: () => (isOfScript ? [] : [lost]),
  };
}

function declarationsNamed(
  compiler: Compiler,
  file: TS.SourceFile,
  scripts: readonly Span[],
  [root, ...rest]: readonly string[],
): readonly TS.Node[] {
  const { checker } = compiler;
  const own = scripts.length > 0 ? topLevelNamed(compiler, file, scripts, root!) : [];
  const local = scripts.length > 0 && own.length === 0 ? compiler.resolveName(root!, file, false) : undefined;
  const roots = own.length > 0 || local ? own : optionsNamed(compiler, file, root!);
  if (!local && rest.length === 0) return roots;
  const step = (owner: TS.Symbol | undefined, name: string): TS.Symbol | undefined =>
    owner && checker.getPropertyOfType(checker.getTypeOfSymbol(aliasTarget(compiler, owner)), name);
  const owners = local ? [local] : roots.map((each) => checker.getSymbolAtLocation(nameNodeOf(each)!));
  return owners.flatMap((owner) => declarationsInOrder(compiler, rest.reduce(step, owner)));
}

/** To the compiler the scripts are one scope, so it cannot say that a name in one hides the same name in the other. */
function topLevelNamed({ ts }: Compiler, file: TS.SourceFile, scripts: readonly Span[], name: string): TS.Node[] {
  const named = file.statements
    .flatMap((each): readonly TS.Node[] =>
      ts.isVariableStatement(each)
        ? [...each.declarationList.declarations]
        : ts.isFunctionDeclaration(each)
          ? [each]
          : [],
    )
    .filter((each) => nameNodeOf(each)?.getText() === name);
  const byScript = scripts.map(({ start, end }) => named.filter((each) => start < each.end && each.end <= end));
  return byScript.find((each) => each.length > 0) ?? [];
}

/** Without `<script setup>`, Vue takes a template's names from the `methods` of the default export, or from what its `setup` returns. */
function optionsNamed({ ts }: Compiler, file: TS.SourceFile, name: string): TS.Node[] {
  const found: TS.Node[] = [];
  const exported = file.statements.find(ts.isExportAssignment);
  if (!exported) return found;
  walk(exported, (node) => {
    const isMethods = ts.isPropertyAssignment(node) && textOfName(ts, node.name) === "methods";
    const value = isMethods ? node.initializer : ts.isReturnStatement(node) ? node.expression : undefined;
    const literal = value && unwrapped(ts, value);
    if (!literal || !ts.isObjectLiteralExpression(literal)) return;
    found.push(...literal.properties.filter((each) => nameNodeOf(each) && textOfName(ts, each.name!) === name));
  });
  return found;
}
