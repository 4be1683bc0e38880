// Parses generated code into nodes for the classic compiler, with an identifier in each hole.
import type TS from "typescript";
import type { ClassicTypeScript } from "../project/classic.js";
import { findAncestor, hasModifier, isFunction } from "../project/typescript/nodes.js";
import type { Edit } from "./edits.js";

const HOLE = "__aspect_weaver_hole_";

export function holeIndexOf(ts: ClassicTypeScript, node: TS.Node): number | undefined {
  const text = ts.isIdentifier(node) || ts.isNoSubstitutionTemplateLiteral(node) ? node.text : "";
  return text.startsWith(HOLE) ? Number(text.slice(HOLE.length)) : undefined;
}

/** `replaced` is the node whose place the code takes. */
export function parseTemplate(ts: ClassicTypeScript, edit: Edit, replaced: TS.Node): readonly TS.Node[] {
  const text = textOf(edit);
  const parse = (source: string): readonly TS.Statement[] => {
    const file = ts.createSourceFile("woven.ts", source, ts.ScriptTarget.Latest);
    const [problem] = (file as { parseDiagnostics?: TS.Diagnostic[] }).parseDiagnostics ?? [];
    if (problem)
      throw new Error(
        `generated code does not parse: ${ts.flattenDiagnosticMessageText(problem.messageText, " ")}\n${source}`,
      );
    synthesize(ts, file);
    return file.statements;
  };
  const inFunction = (source: string, head = "function"): readonly TS.Statement[] =>
    (parse(`${head} f() { ${source} }`)[0] as TS.FunctionDeclaration).body!.statements;
  const expression = (source: string): TS.Expression =>
    (inFunction(`return ${source};`)[0] as TS.ReturnStatement).expression!;
  switch (edit.form) {
    case "statements":
      return parse(text);
    case "parameters":
      return (expression(`(${text.replace(/^,/, "")}) => 0`) as TS.ArrowFunction).parameters;
    case "members":
      return (parse(`class C { ${text} }`)[0] as TS.ClassDeclaration).members;
    case "expression":
      return ts.isShorthandPropertyAssignment(replaced)
        ? (expression(`{ ${text} }`) as TS.ObjectLiteralExpression).properties
        : [expression(text)];
    default:
      return inFunction(text, headAround(ts, replaced));
  }
}

/** It decides whether `await` and `yield` are operators or names. */
function headAround(ts: ClassicTypeScript, node: TS.Node): string {
  const owner = findAncestor(ts.getOriginalNode(node), (ancestor) => isFunction(ts, ancestor));
  const isAsync = owner && hasModifier(owner, ts.SyntaxKind.AsyncKeyword);
  return `${isAsync ? "async " : ""}function${owner?.asteriskToken ? "*" : ""}`;
}

function textOf({ pieces }: Edit): string {
  let [text, index] = ["", 0];
  for (const piece of pieces) {
    if (typeof piece === "string") text += piece;
    else if (piece.kind === "hole") {
      const name = `${HOLE}${index++}`;
      // Straight after a name or a bracket, a hole can only be the template of a tagged template.
      text += piece.block ? `\n${name};` : /[\p{ID_Continue}$)\]]$/u.test(text.slice(-2)) ? `\`${name}\`` : name;
    }
  }
  return text;
}

/** Without positions, the emitter prints a node from its parts instead of from the text of the user's file. */
function synthesize(ts: ClassicTypeScript, root: TS.Node): void {
  const nowhere = { pos: -1, end: -1 };
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    ts.setTextRange(node, nowhere);
    (node as { flags: TS.NodeFlags }).flags =
      (node.flags & (ts.NodeFlags.BlockScoped | ts.NodeFlags.OptionalChain)) | ts.NodeFlags.Synthesized;
    ts.forEachChild(
      node,
      (child) => void pending.push(child),
      (children) => void pending.push(...ts.setTextRange(children, nowhere)),
    );
  }
}
