// Parses generated code into nodes for the classic compiler, with an identifier in each hole.
import type TS from "typescript";
import type { ClassicTypeScript } from "../project/classic.js";
import type { Edit } from "./edits.js";

const HOLE = "__aspect_weaver_hole_";

export function holeIndexOf(ts: ClassicTypeScript, node: TS.Node): number | undefined {
  const text = ts.isIdentifier(node) || ts.isNoSubstitutionTemplateLiteral(node) ? node.text : "";
  return text.startsWith(HOLE) ? Number(text.slice(HOLE.length)) : undefined;
}

export function parseTemplate(ts: ClassicTypeScript, edit: Edit, isProperty: boolean): readonly TS.Node[] {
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
  // Inside this, `await` and `yield` are operators.
  const inFunction = (source: string): readonly TS.Statement[] =>
    (parse(`async function* f() { ${source} }`)[0] as TS.FunctionDeclaration).body!.statements;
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
      return isProperty ? (expression(`{ ${text} }`) as TS.ObjectLiteralExpression).properties : [expression(text)];
    default:
      return inFunction(text);
  }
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
