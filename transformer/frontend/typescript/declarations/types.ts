// The compiler's types as the model's.
import type TS from "typescript";
import { lazy, memoized, withLazy } from "../../../lazy.js";
import type { PrimitiveName, Property, Type, TypeFacts, TypeStructure } from "../../../model/model.js";
import { unionType, UNKNOWN } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { declarationNamedBy, declarationOfSymbol } from "./declarations.js";
import { memberAt } from "./members.js";
import { hasMoreThanPromise, hasPromiseMethods, hasThenMethod, promisedType } from "./promises.js";
import { symbolAt } from "../syntax/symbols.js";
import { labelsOfTuple, textOfType, textOfWrittenUnion } from "./type-text.js";

const originals = new WeakMap<Type, TS.Type>();
const deferred = new WeakMap<Type, () => Type>();

function originalOf(type: Type): TS.Type | undefined {
  return originals.get(deferred.get(type)?.() ?? type);
}

export function isAssignable({ checker }: Compiler, source: Type, target: Type): boolean | undefined {
  const [from, to] = [originalOf(source), originalOf(target)];
  return from && to && checker.isTypeAssignableTo(from, to);
}

export function typeOfNode(compiler: Compiler, node: TS.TypeNode): Type {
  return typeOf(compiler, compiler.checker.getTypeFromTypeNode(node), node);
}

/** `written` is the type's syntax, if it has one: the checker forgets that a `string` was written as `UserId`. */
export function typeOf(compiler: Compiler, type: TS.Type, written?: TS.TypeNode): Type {
  return written && mayNameAlias(compiler, written) ? convert(compiler, type, written) : unwritten(compiler, type);
}

/** The type at a node, worked out only when something is asked that earlier builds have not answered. */
export function notedType({ memory }: Compiler, node: TS.Node, infer: () => Type): Type {
  const notes = memory?.(node);
  if (!notes) return infer();
  const actual = lazy(infer);
  const recall = <Answer extends string>(question: string, ask: () => Answer): Answer =>
    (notes.get(question) ?? notes.set(question, ask()).get(question)) as Answer;
  const type = new Proxy({} as Type, {
    get(_, key: keyof Type) {
      if (key === "text") return recall("text", () => actual().text);
      return key === "recall" ? recall : actual()[key];
    },
    has: (_, key) => key in actual(),
    ownKeys: () => Reflect.ownKeys(actual()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(actual(), key),
  });
  deferred.set(type, actual);
  return type;
}

function mayNameAlias({ ts }: Compiler, node: TS.TypeNode): boolean {
  return node.kind > ts.SyntaxKind.LastToken;
}

const unwritten = memoized((compiler: Compiler, type: TS.Type): Type => convert(compiler, type, undefined));

const promiseOf = memoized((compiler: Compiler, type: TS.Type): TypeFacts["promise"] => {
  if (!hasPromiseMethods(compiler, type)) return undefined;
  const value = (): Type => {
    const promised = promisedType(compiler, type);
    return promised ? typeOf(compiler, promised) : UNKNOWN;
  };
  return withLazy<NonNullable<TypeFacts["promise"]>, "value" | "hasMoreMembers">(
    {},
    { value, hasMoreMembers: () => hasMoreThanPromise(compiler, type) },
  );
});

function convert(compiler: Compiler, type: TS.Type, written: TS.TypeNode | undefined): Type {
  const spelling = lazy(() => spellingOf(compiler, written));
  const structure = structureOf(compiler, type, () => spelling().node);
  const result = withLazy<TypeFacts, keyof Omit<TypeFacts, "recall">>(structure as object, {
    text: () => (written && textOfWrittenUnion(compiler, written)) ?? textOfType(compiler, type),
    aliases: () => [...spelling().aliases, ...aliasesOf(compiler, type)],
    queried() {
      const { node } = spelling();
      return node && compiler.ts.isTypeQueryNode(node)
        ? declarationNamedBy(compiler, symbolAt(compiler, node.exprName))
        : undefined;
    },
    promise: () => promiseOf(compiler, type),
    hasThen: () => hasThenMethod(compiler, type),
  }) as Type;
  originals.set(result, type);
  return result;
}

/** Follows a type's syntax through aliases, as far as one that takes type arguments. */
function spellingOf(
  compiler: Compiler,
  written: TS.TypeNode | undefined,
): { node: TS.TypeNode | undefined; aliases: TypeFacts["aliases"] } {
  const { ts } = compiler;
  const aliases: TypeFacts["aliases"][number][] = [];
  let node = written;
  while (node) {
    if (
      ts.isParenthesizedTypeNode(node) ||
      (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
    ) {
      node = node.type;
      continue;
    }
    const symbol = ts.isTypeReferenceNode(node) ? symbolAt(compiler, node.typeName) : undefined;
    const alias = symbol && compiler.declarationsOf(symbol).find(ts.isTypeAliasDeclaration);
    const declaration = alias && declarationOfSymbol(compiler, symbol);
    if (!declaration || aliases.some((seen) => seen.declaration === declaration)) break;
    const typeArguments = (node as TS.TypeReferenceNode).typeArguments ?? [];
    aliases.push({ declaration, arguments: typeArguments.map((argument) => typeOfNode(compiler, argument)) });
    node = alias.typeParameters ? undefined : alias.type;
  }
  return { node, aliases };
}

function aliasesOf(compiler: Compiler, type: TS.Type): TypeFacts["aliases"] {
  const { ts } = compiler;
  if (type.flags & ts.TypeFlags.EnumLike) {
    const symbol = compiler.symbolOf(type);
    const [node] = symbol ? compiler.declarationsOf(symbol) : [];
    const whole = node && ts.isEnumMember(node) ? symbolAt(compiler, node.parent.name) : symbol;
    const declaration = whole && declarationOfSymbol(compiler, whole);
    return declaration ? [{ declaration, arguments: [] }] : [];
  }
  const alias = compiler.aliasOf(type);
  const declaration = alias && declarationOfSymbol(compiler, alias.symbol);
  return declaration ? [{ declaration, arguments: alias.arguments.map((argument) => typeOf(compiler, argument)) }] : [];
}

function structureOf(compiler: Compiler, type: TS.Type, written: () => TS.TypeNode | undefined): TypeStructure {
  const { ts, checker } = compiler;
  const Flags = ts.TypeFlags;
  if (type.flags & Flags.Any) return { kind: "any" };
  if (type.flags & Flags.Unknown) return { kind: "unknown" };
  if (type.flags & Flags.Never) return { kind: "never" };
  const name = primitiveNameOf(compiler, type);
  if (name) {
    const isWhole =
      type.flags &
      (Flags.String |
        Flags.Number |
        Flags.Boolean |
        Flags.BigInt |
        Flags.ESSymbol |
        Flags.Undefined |
        Flags.Null |
        Flags.Void);
    return { kind: "primitive", name, value: isWhole ? undefined : compiler.literalValueOf(type), narrowed: !isWhole };
  }
  if (type.flags & Flags.UnionOrIntersection) {
    const members = lazy(() => compiler.membersOf(type).map((member) => typeOf(compiler, member)));
    return {
      kind: type.flags & Flags.Union ? "union" : "intersection",
      get members() {
        return members();
      },
    };
  }
  if (type.flags & Flags.Instantiable) {
    const constraint = lazy(() => checker.getBaseConstraintOfType(type));
    return {
      kind: "variable",
      name: (type.flags & Flags.TypeParameter && compiler.symbolOf(type)?.name) || "",
      get constraint() {
        const base = constraint();
        return base && base !== type ? typeOf(compiler, base) : UNKNOWN;
      },
    };
  }
  return objectStructureOf(compiler, type, written);
}

function primitiveNameOf({ ts: { TypeFlags: Flags } }: Compiler, { flags }: TS.Type): PrimitiveName | undefined {
  if (flags & Flags.BooleanLike) return "boolean";
  if (flags & Flags.Union) return undefined;
  if (flags & Flags.StringLike) return "string";
  if (flags & Flags.NumberLike) return "number";
  if (flags & Flags.BigIntLike) return "bigint";
  if (flags & Flags.ESSymbolLike) return "symbol";
  if (flags & Flags.Undefined) return "undefined";
  if (flags & Flags.Null) return "null";
  return flags & Flags.Void ? "void" : undefined;
}

function objectStructureOf(compiler: Compiler, type: TS.Type, written: () => TS.TypeNode | undefined): TypeStructure {
  const { ts, checker } = compiler;
  const isReference = (type.flags & ts.TypeFlags.Object) !== 0 && compiler.isReference(type);
  const typeArguments = lazy(() => {
    const node = written();
    const nodes =
      node && (ts.isArrayTypeNode(node) ? [node.elementType] : ts.isTypeReferenceNode(node) ? node.typeArguments : []);
    const types = isReference ? checker.getTypeArguments(type as TS.TypeReference) : [];
    return types.map((argument, index) => typeOf(compiler, argument, nodes?.[index]));
  });
  const isTuple = isReference && checker.isTupleType(type);
  if (isTuple || (isReference && checker.isArrayType(type))) {
    return {
      kind: "array",
      isTuple,
      get element() {
        return isTuple ? unionType(typeArguments()) : (typeArguments()[0] ?? UNKNOWN);
      },
      get labels() {
        return isTuple ? labelsOfTuple(compiler, type) : [];
      },
    };
  }
  const isCallable = lazy(() =>
    [ts.SignatureKind.Call, ts.SignatureKind.Construct].some(
      (kind) => checker.getSignaturesOfType(type, kind).length > 0,
    ),
  );
  return {
    kind: "object",
    get declaration() {
      const symbol = compiler.symbolOf(type);
      // `typeof Cart` has the class's symbol, but is no instance of it.
      const isStaticSide =
        symbol &&
        !isReference &&
        symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Enum | ts.SymbolFlags.ValueModule) &&
        !(symbol.flags & ts.SymbolFlags.Interface);
      return symbol && !isStaticSide ? declarationOfSymbol(compiler, symbol) : undefined;
    },
    get arguments() {
      return typeArguments();
    },
    get isCallable() {
      return isCallable();
    },
    get properties() {
      return propertiesOf(compiler, type);
    },
  };
}

const propertiesOf = memoized((compiler: Compiler, type: TS.Type): readonly Property[] => {
  const { ts, checker } = compiler;
  return checker.getPropertiesOfType(type).map((symbol) => ({
    name: symbol.name,
    optional: (symbol.flags & ts.SymbolFlags.Optional) !== 0,
    get type() {
      return typeOf(compiler, checker.getTypeOfSymbol(symbol));
    },
    get member() {
      const [declaration] = compiler.declarationsOf(symbol);
      return declaration && memberAt(compiler, declaration);
    },
  }));
});
