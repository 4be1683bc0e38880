// Classes, interfaces, object literals and modules.
import type TS from "typescript";
import { lazy, memoized, withLazy } from "../../../lazy.js";
import { withInherited } from "../../../model/annotations.js";
import type { Declaration, Member, Type, TypeDeclaration } from "../../../model/model.js";
import { segmentsOf } from "../../../paths.js";
import { declarationsIn, instanceType } from "../../../model/plain-types.js";
import {
  computedBaseOf,
  heritageOf,
  makingOfClass,
  instanceMembersOf,
  namedBaseOf,
  namespaceMembersOf,
  staticMembersOf,
} from "./class-members.js";
import { anySourceFile } from "../syntax/compiled-files.js";
import { replacesThis } from "../syntax/base-constructors.js";
import type { Compiler, Syntax } from "../compiler.js";
import { indexOf } from "../syntax/file-index.js";
import { memberAt } from "./members.js";
import { locationOf, namesOfFile, originOf, runtimeKey } from "../syntax/names.js";
import {
  ambientFlag,
  findAncestor,
  isClass,
  isFunction,
  nameNodeOf,
  spanOf,
  textOfName,
  wrapped,
} from "../syntax/nodes.js";
import { asValue, baseTypesOf, declaredType, parentsOf } from "./supertypes.js";
import { symbolAt } from "../syntax/symbols.js";
import { typeOf } from "./types.js";

const nodes = new WeakMap<TypeDeclaration, TS.Node>();

export function nodeOfDeclaration(declaration: TypeDeclaration): TS.Node | undefined {
  return nodes.get(declaration);
}

/** Declarations that merge give one result: the class if there is one, and otherwise the first. */
export const declarationOfSymbol = memoized((compiler: Compiler, symbol: TS.Symbol): TypeDeclaration | undefined => {
  const { ts } = compiler;
  const all = compiler.declarationsOf(symbol);
  const isType = (node: TS.Node): boolean =>
    ts.isInterfaceDeclaration(node) || ts.isEnumDeclaration(node) || ts.isTypeAliasDeclaration(node);
  const isContainer = (node: TS.Node): boolean =>
    ts.isSourceFile(node) ||
    ts.isModuleDeclaration(node) ||
    ts.isObjectLiteralExpression(node) ||
    node.kind === ts.SyntaxKind.TypeLiteral;
  const node = all.find((candidate) => isClass(ts, candidate)) ?? all.find(isType) ?? all.find(isContainer);
  return node && describe(compiler, aliasOfTypeLiteral(compiler, node));
});

/** Where a name is both a type and a value, this is the type. */
export function declarationNamedBy(compiler: Compiler, symbol: TS.Symbol | undefined): Declaration | undefined {
  if (!symbol) return undefined;
  const [first] = compiler.declarationsOf(symbol);
  const isFunction = (symbol.flags & compiler.ts.SymbolFlags.Function) !== 0;
  return (isFunction ? undefined : declarationOfSymbol(compiler, symbol)) ?? (first && memberAt(compiler, first));
}

export function declarationAt(compiler: Compiler, node: TS.Node): TypeDeclaration {
  const { ts } = compiler;
  const merges = ts.isInterfaceDeclaration(node) || ts.isModuleDeclaration(node) || ts.isEnumDeclaration(node);
  const symbol = merges ? symbolAt(compiler, node.name) : undefined;
  return (symbol && declarationOfSymbol(compiler, symbol)) ?? describe(compiler, aliasOfTypeLiteral(compiler, node));
}

/** `type Api = { get(): void }` declares `Api.get`. */
function aliasOfTypeLiteral({ ts }: Compiler, node: TS.Node): TS.Node {
  if (node.kind !== ts.SyntaxKind.TypeLiteral) return node;
  const container = node.parent.kind === ts.SyntaxKind.IntersectionType ? node.parent.parent : node.parent;
  return ts.isTypeAliasDeclaration(container) ? container : node;
}

/** The namespace or file that a function or a variable belongs to. */
export function moduleAround(compiler: Compiler, node: TS.Node): TypeDeclaration {
  return describe(compiler, findAncestor(node, compiler.ts.isModuleDeclaration) ?? node.getSourceFile());
}

/** One block of a namespace, apart from whatever it merges with. */
export function moduleAt(compiler: Compiler, node: TS.Node): TypeDeclaration {
  return describe(compiler, node);
}

/** A library's variable as the owner of its methods, so that `console.log` and `Date.now` can be named as written. */
export function declarationOfVariable(compiler: Compiler, node: TS.VariableDeclaration): TypeDeclaration {
  const symbol = symbolAt(compiler, node.name);
  return (symbol && declarationOfSymbol(compiler, symbol)) ?? describe(compiler, node);
}

const describe: (compiler: Compiler, node: TS.Node) => TypeDeclaration = memoized((compiler, node) => {
  const { name, segments } = qualifiedName(compiler, node);
  const kind = lazy(() => kindOf(compiler, node));
  const origin = originOf(compiler, node);
  const declaration: TypeDeclaration = withLazy(
    { name, segments, origin, member: (memberName) => membersByName(compiler, node)(memberName) },
    {
      kind,
      location: () => locationOf(compiler, nameNodeOf(node) ?? node),
      supertypes: () => ancestorsOf(compiler, node),
      extended: () => {
        const extendsClass =
          isClass(compiler.ts, node) && node.heritageClauses?.[0]?.token === compiler.ts.SyntaxKind.ExtendsKeyword;
        const [base] = extendsClass ? baseTypesOf(compiler, node) : [];
        return base ? declarationsIn(typeOf(compiler, base)).filter((type) => type.kind === "class") : [];
      },
      baseClass: () => declaration.extended![0],
      staticMembers: () => staticMembersOf(compiler, node),
      instanceMembers: () => instanceMembersOf(compiler, node),
      computedBase: () => computedBaseOf(compiler, node),
      fieldValues: () =>
        declaration.shape ? compiler.readers.fieldValuesIn(compiler, node as TS.ClassLikeDeclaration) : [],
      unseenStores: () =>
        declaration.shape ? compiler.readers.unseenStoresIn(compiler, node as TS.ClassLikeDeclaration) : [],
      openFields: () =>
        declaration.shape ? compiler.readers.openFieldsIn(compiler, node as TS.ClassLikeDeclaration) : [],
      sharedObjects: () =>
        declaration.shape ? compiler.readers.sharedObjectsIn(compiler, node as TS.ClassLikeDeclaration) : [],
      namedBase: () => namedBaseOf(compiler, node),
      namespaceMembers: () => (declaration.shape ? namespaceMembersOf(compiler, node as TS.ClassLikeDeclaration) : []),
      annotations: () => {
        if (compiler.ts.isSourceFile(node)) return [];
        const own = [
          ...compiler.readers.annotationsOn(compiler, node),
          ...compiler.readers.recordedAnnotationsOn(compiler, node.getSourceFile(), declaration),
        ];
        return withInherited(own, declaration.extended!);
      },
      type: () => typeOfInstances(compiler, node, declaration),
      key: () => keyOf(compiler, node, name),
      shape: () => {
        const isEmitted = origin.unit && isClass(compiler.ts, node) && !(node.flags & ambientFlag(compiler.ts));
        return isEmitted
          ? {
              span: spanOf(node),
              membersStart: node.members.pos,
              isTopLevel: compiler.ts.isSourceFile(node.parent),
              isMadeAnew: () => makingOfClass(compiler, node).kind !== "once",
              replacesThis: () => replacesThis(compiler, node),
              heritage: () => heritageOf(compiler, node),
            }
          : undefined;
      },
      isGlobal: () => {
        const symbol = origin.unit ? undefined : compiler.resolveName(name, anySourceFile(compiler) ?? node, true);
        return (
          kind() === "class" && symbol !== undefined && compiler.declarationsOf(symbol).includes(node as TS.Declaration)
        );
      },
    },
  );
  nodes.set(declaration, node);
  return declaration;
});

function kindOf(compiler: Compiler, node: TS.Node): TypeDeclaration["kind"] {
  const { ts } = compiler;
  if (isClass(ts, node)) return "class";
  if (ts.isInterfaceDeclaration(node)) return hasLibraryConstructor(compiler, node) ? "class" : "interface";
  if (ts.isTypeAliasDeclaration(node)) return "alias";
  if (ts.isEnumDeclaration(node)) return "enum";
  return ts.isSourceFile(node) || ts.isModuleDeclaration(node) ? "module" : "object";
}

/** Libraries declare `Error` and `Map` as an interface and a variable. */
function hasLibraryConstructor(compiler: Compiler, node: TS.InterfaceDeclaration): boolean {
  const { ts, checker } = compiler;
  const symbol = node.flags & ambientFlag(ts) ? symbolAt(compiler, node.name) : undefined;
  if (!symbol || !(symbol.flags & ts.SymbolFlags.Variable)) return false;
  return checker.getSignaturesOfType(checker.getTypeOfSymbol(symbol), ts.SignatureKind.Construct).length > 0;
}

function qualifiedName(compiler: Compiler, node: TS.Node): { name: string; segments: readonly string[] } {
  const { ts } = compiler;
  const { folders, module } = namesOfFile(compiler, node.getSourceFile());
  if (ts.isSourceFile(node)) return { name: module, segments: [...folders, ...segmentsOf(module)] };
  if (ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)) {
    const segments = segmentsOf(node.name.text.replace(/^node:/, ""));
    return { name: segments.at(-1) ?? node.name.text, segments };
  }
  const named = nameNodeOf(node) ? node : mixinAround(ts, node);
  const container = named ?? wrapped(ts, asValue(ts, node)).parent;
  const isNamed =
    named ||
    ts.isVariableDeclaration(container) ||
    ts.isPropertyAssignment(container) ||
    ts.isPropertyDeclaration(container);
  // What has no name of its own goes by that of its module.
  if (!isNamed || ts.isObjectBindingPattern(nameNodeOf(container)!)) return moduleAround(compiler, node);
  const name = textOfName(ts, nameNodeOf(container)!);
  const isNested = ts.isPropertyAssignment(container) || ts.isPropertyDeclaration(container);
  const outer = isNested ? container.parent : findAncestor(node, ts.isModuleDeclaration);
  return { name, segments: [...(outer ? describe(compiler, outer).segments : folders), name] };
}

/** The class of `const Timed = (Base) => class extends Base {}` goes by the name of its function. */
function mixinAround(ts: Syntax, node: TS.Node): TS.Node | undefined {
  if (!ts.isClassExpression(node)) return undefined;
  const value = wrapped(ts, node);
  const { parent } = value;
  const maker = ts.isReturnStatement(parent) ? parent.parent.parent : ts.isArrowFunction(parent) ? parent : undefined;
  if (!maker || !isFunction(ts, maker)) return undefined;
  const container = ts.isFunctionDeclaration(maker) ? maker : wrapped(ts, maker).parent;
  return (ts.isFunctionDeclaration(container) || ts.isVariableDeclaration(container)) && container.name
    ? container
    : undefined;
}

function keyOf(compiler: Compiler, node: TS.Node, name: string): string {
  const { classes, otherTypes } = indexOf(compiler, node.getSourceFile());
  const sameNamed = [...classes, ...otherTypes].filter(
    (other) => other.pos < node.pos && describe(compiler, other).name === name,
  );
  return runtimeKey(compiler, node, sameNamed.length > 0 ? `${name}.${sameNamed.length}` : name);
}

function typeOfInstances(compiler: Compiler, node: TS.Node, declaration: TypeDeclaration): Type {
  const isGeneric = (node as TS.InterfaceDeclaration).typeParameters !== undefined;
  if (declaration.kind === "module" || declaration.kind === "object" || (isGeneric && declaration.kind !== "alias")) {
    return instanceType(declaration);
  }
  return typeOf(compiler, declaredType(compiler, node));
}

function ancestorsOf(compiler: Compiler, node: TS.Node): TypeDeclaration[] {
  // A set visits what is added during the loop, so this goes breadth first and survives circular declarations.
  const found = new Set(parentsOf(compiler, node));
  for (const ancestor of found) {
    for (const next of parentsOf(compiler, nodes.get(ancestor)!)) found.add(next);
  }
  found.delete(describe(compiler, node));
  return [...found];
}

const membersByName = memoized((compiler: Compiler, node: TS.Node): ((name: string) => Member | undefined) => {
  const { checker } = compiler;
  const memberOf = (symbol: TS.Symbol | undefined): Member | undefined => {
    const [first] = symbol ? compiler.declarationsOf(symbol) : [];
    return first && memberAt(compiler, first);
  };
  const find = memoized((_: TS.Node, name: string) => {
    const type = declaredType(compiler, node);
    if (!name.startsWith("[")) return memberOf(checker.getPropertyOfType(type, name));
    return checker
      .getPropertiesOfType(type)
      .map(memberOf)
      .find((member) => member?.name === name);
  });
  return (name) => find(node, name);
});
