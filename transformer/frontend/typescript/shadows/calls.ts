// The shadows of calls.
import type TS from "typescript";
import { lazy, memoized, overlay } from "../../../lazy.js";
import type { Arguments, Form, Member, Shadow, Type } from "../../../model/model.js";
import {
  alternativesOf,
  ANY,
  arrayType,
  elementOf,
  isNullish,
  PACKAGE,
  primitiveType,
  unionType,
} from "../../../model/plain-types.js";
import { mentionsVariable } from "../../../model/signatures.js";
import { calleeOf, chainOf, isInOptionalChain, type CallNode } from "../shapes/chains.js";
import { compilerCallObstacle } from "../syntax/compiler-calls.js";
import type { Compiler, Syntax } from "../compiler.js";
import { keepsName, propertyTakenBy, sourceOf } from "../syntax/destructuring.js";
import { nodesIn } from "../syntax/file-index.js";
import { formOfFunction, formOfSignature } from "../declarations/forms.js";
import { annotationsOn } from "../annotations/annotations.js";
import { annotationsOfOverload } from "../annotations/overloads.js";
import { isMarker } from "../annotations/markers.js";
import { memberAt, nameOfMember } from "../declarations/members.js";
import { isAccess, isAccessor, isFunction, unwrapped } from "../syntax/nodes.js";
import { passingAt } from "../callbacks/passing.js";
import {
  declarationsInOrder,
  isReachedThroughNamespace,
  possibleKeysOf,
  prefetchTargets,
  lookUpMember,
  lookUpThrough,
  targetsOf,
  type MemberLookup,
  type Route,
} from "../declarations/receivers.js";
import { mayReach } from "../declarations/written-names.js";
import { NodeShadow } from "./shadow.js";
import { nameIn } from "../syntax/symbols.js";
import { typeOf } from "../declarations/types.js";

export function methodCalls(
  compiler: Compiler,
  file: TS.SourceFile,
  wanted: (name: string) => boolean,
  withUnwoven?: boolean,
): Shadow[] {
  const { ts } = compiler;
  const calleeIn = (node: CallNode): TS.Expression => unwrapped(ts, calleeOf(ts, node));
  const isWanted = (callee: TS.Expression): boolean =>
    withUnwoven ? ts.isIdentifier(callee) || isAccess(ts, callee) : canBeAdvised(ts, callee);
  const candidates = nodesIn(compiler, file, "calls", withUnwoven).filter(
    (node) => mayReach(compiler, calleeIn(node), wanted) && isWanted(calleeIn(node)),
  );
  prefetchTargets(compiler, candidates.map(calleeIn));
  return candidates.flatMap((node) => callOf(compiler, node) ?? []);
}

/** Tools find these calls by their spelling, and direct `eval` sees its caller's scope. */
const SPELT_OUT = /^(?:eval|require(?:\.\w+)?|import\.meta\..*|(?:jest|vi)\.(?:mock|unmock|hoisted))$/;

function canBeAdvised(ts: Syntax, callee: TS.Expression): boolean {
  if (ts.isIdentifier(callee)) return !SPELT_OUT.test(callee.text);
  if (!isAccess(ts, callee) || callee.expression.kind === ts.SyntaxKind.SuperKeyword) return false;
  const isShort = ts.isIdentifier(callee.expression) || callee.expression.kind === ts.SyntaxKind.MetaProperty;
  return !isShort || !SPELT_OUT.test(callee.getText());
}

const callOf = memoized((compiler: Compiler, node: CallNode): Shadow | undefined => {
  const { ts } = compiler;
  const callee = unwrapped(ts, calleeOf(ts, node));
  const written = targetsOf(compiler, callee);
  const taken = takenMember(compiler, written);
  const targets = (taken?.targets ?? written).filter((target) => isCallTarget(ts, target));
  const target =
    targets.find((candidate) => isFunction(ts, candidate)) ?? targets[0] ?? chosenFunction(compiler, node, callee);
  const member = target && memberAt(compiler, target);
  if (!member || member.origin.packages.includes(PACKAGE) || isMarker(compiler, target)) return undefined;
  const forms = lazy(() => formsOfCall(compiler, node));
  const reach = lazy(() =>
    taken ? detached(compiler, taken, member, forms) : lookUpMember(compiler, callee, member, forms),
  );
  return new NodeShadow(compiler, node, {
    kind: "method-call",
    member,
    at: nameIn(compiler, callee),
    obstacle: compilerCallObstacle(compiler, node),
    annotations: () => [
      ...annotationsOfOverload(compiler, member, targets, node),
      ...(taken ? annotationsOn(compiler, taken.variable) : []),
    ],
    signature: () => reach().signature,
    inheritedSignatures: () => reach().inheritedSignatures(),
    targetType: () => reach().targetType(),
    arguments: () => argumentsOfCall(compiler, node, forms()[0]),
    passing: () => (ts.isCallExpression(node) ? passingAt(compiler, node) : undefined),
    resultType: () => forms().at(-1)!.returnType,
    shape: () => ({
      kind: "call",
      chain: chainOf(ts, node),
      hasHiddenReceiver: isReachedThroughNamespace(compiler, callee),
    }),
  });
});

type Taken = Route & { readonly variable: TS.Node };

/** After `const { save } = repo`, `save()` calls `Repo.save`. */
function takenMember(compiler: Compiler, [variable]: readonly TS.Node[]): Taken | undefined {
  const { ts } = compiler;
  if (!variable || !keepsName(ts, variable)) return undefined;
  const targets = declarationsInOrder(compiler, propertyTakenBy(compiler, variable));
  const hasSameName = (target: TS.Node): boolean =>
    isCallTarget(ts, target) && memberAt(compiler, target).name === nameOfMember(ts, variable);
  if (!targets.some(hasSameName)) return undefined;
  const { parent: pattern } = variable;
  const written = ts.isVariableDeclaration(pattern.parent) ? pattern.parent.initializer : undefined;
  return { variable, targets, written, receiver: sourceOf(compiler, pattern)! };
}

/** The call of a destructured method has no target object, and also counts as a call of the variable. */
function detached(compiler: Compiler, taken: Taken, member: Member, forms: () => readonly Form[]): MemberLookup {
  const { signature, inheritedSignatures } = lookUpThrough(compiler, taken, member, forms);
  const own = overlay(signature, { declaringType: memberAt(compiler, taken.variable).declaringType });
  return { signature, inheritedSignatures: () => [...inheritedSignatures(), own], targetType: () => undefined };
}

/** A getter that yields a function is called where it is read. What it yields has no name. */
export function isCallTarget(ts: Syntax, node: TS.Node): boolean {
  const isType =
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isModuleDeclaration(node) ||
    ts.isSourceFile(node);
  return !isType && !isAccessor(ts, node) && node.kind !== ts.SyntaxKind.IndexSignature;
}

/** For `a[key()]()`, whose type may still be that of one method. */
function chosenFunction(compiler: Compiler, node: CallNode, callee: TS.Expression): TS.Node | undefined {
  const { ts, checker } = compiler;
  const isOpen = ts.isElementAccessExpression(callee) && possibleKeysOf(compiler, callee).length === 0;
  const signature = isOpen ? checker.getResolvedSignature(node) : undefined;
  const declaration = signature && compiler.declarationOfSignature(signature);
  return declaration && (ts.isMethodDeclaration(declaration) || declaration.kind === ts.SyntaxKind.MethodSignature)
    ? declaration
    : undefined;
}

/** The overload that the call resolves to: as it is declared, and then, if it is generic, as it is instantiated. */
export function formsOfCall(compiler: Compiler, node: CallNode | TS.NewExpression): Form[] {
  const { ts, checker } = compiler;
  const signature = checker.getResolvedSignature(node);
  if (!signature) return [{ parameters: [], returnType: ANY }];
  const declaration = compiler.declarationOfSignature(signature);
  const declared =
    declaration && "parameters" in declaration
      ? formOfFunction(compiler, declaration as TS.SignatureDeclaration)
      : undefined;
  const actual = formOfSignature(compiler, signature);
  if (!declared) return [actual];
  // The checker adds the `undefined` of a short circuit, at which the call does not happen.
  const isWidened = isInOptionalChain(ts, node) && !alternativesOf(declared.returnType).some(isNullish);
  const present = isWidened
    ? typeOf(compiler, checker.getNonNullableType(checker.getReturnTypeOfSignature(signature)))
    : actual.returnType;
  const keepsDeclared = isInOptionalChain(ts, node) && !mentionsVariable(declared.returnType);
  return [declared, { parameters: actual.parameters, returnType: keepsDeclared ? declared.returnType : present }];
}

export function argumentsOfCall(
  compiler: Compiler,
  node: CallNode | TS.NewExpression,
  form: Form | undefined,
): Arguments {
  const { ts, checker } = compiler;
  const typeAt = (argument: TS.Expression): Type => typeOf(compiler, checker.getTypeAtLocation(argument));
  const declared = (form?.parameters.findLastIndex(({ optional, rest }) => !optional && !rest) ?? -1) + 1;
  if (ts.isTaggedTemplateExpression(node)) {
    const values = ts.isTemplateExpression(node.template)
      ? node.template.templateSpans.map((span) => typeAt(span.expression))
      : [];
    return { fixed: [arrayType(primitiveType("string")), ...values], rest: undefined, required: declared };
  }
  const all = node.arguments ?? [];
  const spread = all.findIndex(ts.isSpreadElement);
  if (spread < 0) return { fixed: all.map(typeAt), rest: undefined, required: Math.min(declared, all.length) };
  const rest = all
    .slice(spread)
    .map((argument) => (ts.isSpreadElement(argument) ? elementOf(typeAt(argument.expression)) : typeAt(argument)));
  return { fixed: all.slice(0, spread).map(typeAt), rest: unionType(rest), required: declared };
}
