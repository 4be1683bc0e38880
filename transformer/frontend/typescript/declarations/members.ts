// Methods, functions, constructors and fields.
import type TS from "typescript";
import { lazy, memoized, shared, withLazy } from "../../../lazy.js";
import { withInherited } from "../../../model/annotations.js";
import { isOfGuardModule } from "../../../model/built-in-aspects.js";
import type { AnnotationUse, Form, Member, Type, TypeDeclaration } from "../../../model/model.js";
import { alternativesOf, isCallable, isOpen } from "../../../model/plain-types.js";
import { overriddenBy } from "../../../model/signatures.js";
import type { Modifier } from "../../../pointcut/syntax.js";
import { asDeclaration, isAssignedToClass, ownerOfAssigned } from "./assigned-members.js";
import type { Compiler, Syntax } from "../compiler.js";
import { declarationAt, moduleAround } from "./declarations.js";
import { formOfFunction, formsOfValue } from "./forms.js";
import { isModuleExports } from "../syntax/commonjs.js";
import { isExported } from "../syntax/imports.js";
import { typesListing } from "./listed-functions.js";
import { locationOf, originOf } from "../syntax/names.js";
import {
  hasModifier,
  isAccess,
  isAccessor,
  isClass,
  isFunction,
  isStatic,
  nameNodeOf,
  textOfName,
  unwrapped,
} from "../syntax/nodes.js";
import { typeOf } from "./types.js";

/** Every overload of a function gives the same member. */
export function memberAt(compiler: Compiler, declaration: TS.Node): Member {
  return describe(compiler, overloadsOf(compiler, asDeclaration(compiler.ts, declaration))[0]!);
}

/** The implementation, or failing that the first signature, and then the others. */
export function overloadsOf(compiler: Compiler, node: TS.Node): readonly TS.Node[] {
  const key = overloadKey(compiler.ts, node);
  return (key !== undefined && overloadsIn(compiler, node.parent).get(key)) || [node];
}

function overloadKey(ts: Syntax, node: TS.Node): string | undefined {
  if (ts.isConstructorDeclaration(node)) return "constructor";
  const canOverload =
    ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || node.kind === ts.SyntaxKind.MethodSignature;
  return canOverload ? `${isStatic(ts, node) ? "static" : "instance"} ${nameOfMember(ts, node)}` : undefined;
}

const overloadsIn = shared(({ ts }: Compiler, parent: TS.Node): ReadonlyMap<string, readonly TS.Node[]> => {
  const groups = new Map<string, TS.Node[]>();
  parent.forEachChild((child) => {
    const key = overloadKey(ts, child);
    if (key === undefined) return;
    const group = groups.get(key) ?? [];
    groups.set(key, (child as TS.MethodDeclaration).body ? [child, ...group] : [...group, child]);
  });
  return groups;
});

export function nameOfMember(ts: Syntax, node: TS.Node): string {
  if (ts.isConstructorDeclaration(node) || node.kind === ts.SyntaxKind.ConstructSignature) return "new";
  const name = ts.isElementAccessExpression(node) ? node.argumentExpression : nameNodeOf(node);
  return name && !isModuleExports(ts, node) ? textOfName(ts, name) : "default";
}

/** After `const SAVE = "save"`, the method `[SAVE]() {}` is named `save`. Only the checker knows that. */
export function actualNameOf(compiler: Compiler, node: TS.Node): string {
  const { ts, checker } = compiler;
  const name = nameNodeOf(node);
  const key = name && ts.isComputedPropertyName(name) ? checker.getTypeAtLocation(name.expression) : undefined;
  const value = key && compiler.literalValueOf(key);
  return typeof value === "string" ? value : nameOfMember(ts, node);
}

const describe = memoized((compiler: Compiler, node: TS.Node): Member => {
  const { ts } = compiler;
  const name = actualNameOf(compiler, node);
  const declaringType = lazy(() => ownerOf(compiler, node));
  const isLoose = ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node);
  const listedBy = lazy(() => (isLoose && functionIn(ts, node) ? typesListing(compiler, node, name) : []));
  const member: Member = withLazy(
    {
      kind: ts.isConstructorDeclaration(node) ? "constructor" : "method",
      name,
      isFunction: functionIn(ts, node) !== undefined,
      isParameter: ts.isParameter(node),
    },
    {
      isTypeOnly: () =>
        ts.isInterfaceDeclaration(node.parent) ||
        hasModifier(node, ts.SyntaxKind.AbstractKeyword) ||
        hasModifier(node, ts.SyntaxKind.DeclareKeyword),
      declaringType,
      segments: () => [...declaringType().segments, name],
      origin: () => originOf(compiler, node),
      location: () => locationOf(compiler, nameNodeOf(node) ?? node),
      modifiers: () => modifiersOfMember(compiler, node),
      annotations: () => {
        const own = [
          ...overloadsOf(compiler, node).flatMap((overload) => compiler.readers.annotationsOn(compiler, overload)),
          ...compiler.readers.usesMarking(compiler, functionIn(ts, node)),
          ...compiler.readers.recordedAnnotationsOn(compiler, node.getSourceFile(), member),
        ];
        const overridden = (): Member[] => overriddenBy(member).filter((other) => other !== member);
        // As in Java, a static member inherits no marker. But it must not be a way round a guard.
        if (isStatic(ts, node))
          return withInherited(own, overridden()).filter((use) => own.includes(use) || isOfGuardModule(use));
        const tags = inheritedTags([...implementedBy(declaringType()), ...listedBy()], name);
        return withInherited([...own, ...tags], overridden());
      },
      asDecorator: () => compiler.readers.decoratorFactsOf(compiler, node, member),
      holdsFunction: () => holdsFunction(compiler, node),
      heldFunctions: () => compiler.readers.functionsHeldBy(compiler, node),
      listedBy,
      forms: () => formsOf(compiler, node),
    },
  );
  return member;
});

function holdsFunction(compiler: Compiler, node: TS.Node): Member["holdsFunction"] {
  const typed = compiler.ts.isExportAssignment(node) ? node.expression : (nameNodeOf(node) ?? node);
  const types = alternativesOf(typeOf(compiler, compiler.checker.getTypeAtLocation(typed)));
  const mayBeAnything = (type: Type): boolean =>
    type.kind === "variable" ? type.constraint.kind !== "primitive" : isOpen(type);
  return types.some(isCallable) ? "yes" : types.some(mayBeAnything) ? "maybe" : "no";
}

function implementedBy(owner: TypeDeclaration): readonly TypeDeclaration[] {
  return owner.kind === "class" || owner.kind === "object" ? owner.supertypes : [];
}

/** An interface cannot carry decorators, so the JSDoc tags of its members stand for their implementations. */
function inheritedTags(supertypes: readonly TypeDeclaration[], name: string): AnnotationUse[] {
  const interfaces = supertypes.filter(({ kind }) => kind === "interface" || kind === "alias");
  const members = new Set(interfaces.map((type) => type.member(name)));
  return [...members].flatMap((member) => (member && member.declaringType.kind !== "class" ? member.annotations : []));
}

function isProperty(ts: Syntax, node: TS.Node): boolean {
  const { parent } = node;
  return (
    isAccess(ts, node) ||
    ts.isEnumMember(node) ||
    isClass(ts, parent) ||
    ts.isInterfaceDeclaration(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    parent.kind === ts.SyntaxKind.TypeLiteral
  );
}

export function isParameterProperty(ts: Syntax, node: TS.Node): node is TS.ParameterDeclaration {
  const { PublicKeyword, ProtectedKeyword, PrivateKeyword, ReadonlyKeyword, OverrideKeyword } = ts.SyntaxKind;
  const keywords = [PublicKeyword, ProtectedKeyword, PrivateKeyword, ReadonlyKeyword, OverrideKeyword];
  return ts.isParameter(node) && keywords.some((keyword) => hasModifier(node, keyword));
}

function ownerOf(compiler: Compiler, node: TS.Node): TypeDeclaration {
  if (isParameterProperty(compiler.ts, node)) return declarationAt(compiler, node.parent.parent);
  const { ts } = compiler;
  const owner = isAccess(ts, node) ? ownerOfAssigned(compiler, node) : isProperty(ts, node) && node.parent;
  return owner ? declarationAt(compiler, owner) : moduleAround(compiler, node);
}

/** The function that a declaration is, or is initialised with. */
export function functionIn(ts: Syntax, node: TS.Node): TS.SignatureDeclaration | undefined {
  if (isFunction(ts, node) || node.kind === ts.SyntaxKind.MethodSignature) return node as TS.SignatureDeclaration;
  const holdsValue = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
  const assigned = isAccess(ts, node) && ts.isBinaryExpression(node.parent) ? node.parent.right : undefined;
  const value = holdsValue ? node.initializer : ts.isExportAssignment(node) ? node.expression : assigned;
  const inner = value && unwrapped(ts, value);
  return inner && isFunction(ts, inner) ? inner : undefined;
}

function modifiersOfMember(compiler: Compiler, node: TS.Node): Modifier[] {
  const { ts } = compiler;
  const Kind = ts.SyntaxKind;
  const flags: [Modifier, boolean][] = [
    ["static", isStatic(ts, node) || isAssignedToClass(compiler, node)],
    ["abstract", hasModifier(node, Kind.AbstractKeyword)],
    ["readonly", hasModifier(node, Kind.ReadonlyKeyword)],
    ["async", hasModifier(functionIn(ts, node) ?? node, Kind.AsyncKeyword)],
    ["get", ts.isGetAccessorDeclaration(node)],
    ["set", ts.isSetAccessorDeclaration(node)],
  ];
  return [visibilityOf(compiler, node), ...flags.filter(([, isSet]) => isSet).map(([modifier]) => modifier)];
}

function visibilityOf(compiler: Compiler, node: TS.Node): Modifier {
  const { ts } = compiler;
  if (!isProperty(ts, node) && !isParameterProperty(ts, node)) return isExported(compiler, node) ? "public" : "private";
  const name = nameNodeOf(node);
  if (hasModifier(node, ts.SyntaxKind.PrivateKeyword) || (name && ts.isPrivateIdentifier(name))) return "private";
  return hasModifier(node, ts.SyntaxKind.ProtectedKeyword) ? "protected" : "public";
}

function formsOf(compiler: Compiler, node: TS.Node): Form[] {
  const { ts } = compiler;
  if (isAccessor(ts, node)) return [formOfFunction(compiler, node)];
  const parameters = compiler.readers.parametersOfMarker(compiler, node);
  if (parameters) return formsOfValue(compiler, node).map(({ returnType }) => ({ parameters, returnType }));
  const functions = overloadsOf(compiler, node).flatMap((overload) => functionIn(ts, overload) ?? []);
  return functions.length > 0
    ? functions.map((declaration) => formOfFunction(compiler, declaration))
    : formsOfValue(compiler, node);
}
