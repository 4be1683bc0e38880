import type TS from "typescript";
import { memoized, shared } from "../../../lazy.js";
import type { Declaration, TypeDeclaration } from "../../../model/model.js";
import { asDeclaration } from "./assigned-members.js";
import { searchByName, sourceFilesOf } from "../syntax/compiled-files.js";
import type { Compiler, Syntax } from "../compiler.js";
import { moduleAt, nodeOfDeclaration } from "./declarations.js";
import { actualNameOf, isParameterProperty, memberAt, nameOfMember } from "./members.js";
import { isAccess, isAccessor, nameNodeOf, walk } from "../syntax/nodes.js";
import { declaredType } from "./supertypes.js";
import { aliasTarget, symbolAt } from "../syntax/symbols.js";
import type { DeclaredMember, DeclaredMembers } from "../../../model/declared-names.js";

export function declaredMembersOf(compiler: Compiler): DeclaredMembers {
  const filesOf = (among: "project" | "libraries"): readonly TS.SourceFile[] =>
    among === "project" ? sourceFilesOf(compiler) : compiler.libraryFiles();
  return {
    named: (wanted, among, containing = "") =>
      filesOf(among)
        .filter(({ text }) => text.includes(containing))
        .flatMap((file) => declarationsIn(compiler, file).filter((node) => wanted(actualNameOf(compiler, node))))
        .flatMap((node) => describe(compiler, node) ?? []),
    spelt: (name) =>
      filesDeclaring(compiler, name)
        .flatMap((file) => declarationsIn(compiler, file).filter((node) => nameOfMember(compiler.ts, node) === name))
        .flatMap((node) => describe(compiler, node) ?? []),
    of: (owner) => membersOf(compiler, owner),
    modules: (among) => filesOf(among).flatMap((file) => modulesIn(compiler, file)),
  };
}

const declarationsIn = shared(({ ts }: Compiler, file: TS.SourceFile): readonly TS.Node[] => {
  const found: TS.Node[] = [];
  walk(file, (node) => {
    if (roleOf(ts, node)) found.push(node);
  });
  return found;
});

const filesDeclaring = searchByName("member", (compiler, file) =>
  declarationsIn(compiler, file).map((node) => nameOfMember(compiler.ts, node)),
);

function roleOf(ts: Syntax, node: TS.Node): DeclaredMember["role"] | undefined {
  const Kind = ts.SyntaxKind;
  switch (node.kind) {
    case Kind.MethodDeclaration:
    case Kind.MethodSignature:
    case Kind.FunctionDeclaration:
      return "method";
    case Kind.PropertyDeclaration:
    case Kind.PropertySignature:
    case Kind.PropertyAssignment:
    case Kind.ShorthandPropertyAssignment:
      return "field";
    case Kind.VariableDeclaration:
    case Kind.BindingElement:
    case Kind.ExportAssignment:
      return "variable";
    default:
      if (isAccessor(ts, node)) return "accessor";
      return isParameterProperty(ts, node) ? "field" : undefined;
  }
}

function describe(compiler: Compiler, declaration: TS.Node): DeclaredMember | undefined {
  const { ts } = compiler;
  const node = asDeclaration(ts, declaration);
  // An assignment can declare a member too.
  const role = isAccess(ts, node) ? "field" : roleOf(ts, node);
  return role && { member: memberAt(compiler, node), role };
}

const membersOf = memoized((compiler: Compiler, owner: Declaration): readonly DeclaredMember[] => {
  const node = "supertypes" in owner ? nodeOfDeclaration(owner) : variableOf(compiler, owner);
  return (node ? typesDeclaredBy(compiler, node) : [])
    .flatMap((type) => compiler.checker.getPropertiesOfType(type))
    .flatMap((property) => compiler.declarationsOf(aliasTarget(compiler, property)))
    .flatMap((declaration) => describe(compiler, declaration) ?? []);
});

function variableOf(compiler: Compiler, { location }: Declaration): TS.Node | undefined {
  const file = compiler.fileNamed(location.fileName);
  return file && declarationsIn(compiler, file).find((node) => nameNodeOf(node)?.end === location.end);
}

/** A name can stand for a type and a value at once: `Date` has both `getTime` and `now`. */
function typesDeclaredBy(compiler: Compiler, node: TS.Node): TS.Type[] {
  const { ts, checker } = compiler;
  const name = ts.isSourceFile(node) ? node : nameNodeOf(node);
  const symbol = name && symbolAt(compiler, name);
  const types = [
    ...(ts.isSourceFile(node) ? [] : [declaredType(compiler, node)]),
    ...(symbol && symbol.flags & ts.SymbolFlags.Value ? [checker.getTypeOfSymbol(symbol)] : []),
  ];
  return types.flatMap((type) => (type.flags & ts.TypeFlags.Union ? compiler.membersOf(type) : type));
}

function modulesIn(compiler: Compiler, file: TS.SourceFile): TypeDeclaration[] {
  return [file, ...file.statements.filter(compiler.ts.isModuleDeclaration)].map((node) => moduleAt(compiler, node));
}
