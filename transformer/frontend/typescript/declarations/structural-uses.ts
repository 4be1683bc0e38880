// An object can stand for a type without declaring so. This finds the types that it stands for.
//
//   interface Controller { list(): void }
//   class Users { list() {} }
//   register(new Users());      Users.list now implements Controller.list
//
// The compiler also gives objects of one shape the type of the first. In `live ? { pay() {} } : { pay() {} }`, and in the
// rows of a table, each later `pay` stands for the first.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { derived, memoized } from "../../../lazy.js";
import type { Member, Property, Type } from "../../../model/model.js";
import { alternativesOf, isOpen, isPlainPromise } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { searchByName, sourceFilesOf, unitOf } from "../syntax/compiled-files.js";
import { indexOf } from "../syntax/file-index.js";
import { isAccess, isObjectAssign, nameNodeOf, wrapped } from "../syntax/nodes.js";
import { memberAt, nameOfMember } from "./members.js";
import { holdersOf, parameterGiven, type Holder } from "./object-flow.js";
import { declarationsInOrder, targetsOf } from "./receivers.js";
import { modulesUsedAsValues, referencesTo } from "./references.js";
import { typeOf } from "./types.js";

/** Whether the object gets to a place whose type has `declaration` as its property of that name. */
export function isUsedAsOwnerOf(
  compiler: Compiler,
  object: TS.Expression,
  name: string,
  declaration: TS.Node,
): boolean {
  const member = memberAt(compiler, declaration);
  return typesTakenBy(compiler, object).some((type) => propertyIn(type, name)?.member === member);
}

/**
 * For a member of an object literal or a class: whether one of its objects gets to where no type tells what it stands for.
 * So it does if only a library can make them, as a container for injection does.
 */
export function mayBeHeldWithoutType(compiler: Compiler, member: TS.Node): boolean {
  const { ts, checker } = compiler;
  const hasMember = (type: TS.Type): boolean =>
    declarationsInOrder(compiler, checker.getPropertyOfType(type, nameOfMember(ts, member))).some(
      (each) => each === member,
    );
  const objects = ts.isObjectLiteralExpression(member.parent)
    ? [member.parent]
    : [...constructionsByType(compiler).byType].flatMap(([type, made]) => (hasMember(type) ? made : []));
  if (objects.length > 0) return objects.some((object) => typesTakenBy(compiler, object).some(isOpen));
  return referencesTo(compiler, member.parent).some(
    (name) => !isAccess(ts, name.parent) && name.parent.kind !== ts.SyntaxKind.ExpressionWithTypeArguments,
  );
}

function propertiesIn(type: Type): readonly Property[] {
  return (type.kind === "object" && type.properties) || [];
}

function propertyIn(type: Type, name: string): Property | undefined {
  return propertiesIn(type).find((property) => property.name === name);
}

const typesTakenBy = memoized((compiler: Compiler, object: TS.Expression): readonly Type[] => {
  const { checker } = compiler;
  const holders = holdersOf(compiler, object);
  compiler.prefetchTypes?.(holders.map(({ expression }) => expression));
  const own = typeOf(compiler, checker.getTypeAtLocation(object));
  const types = holders
    .filter((holder) => !isNarrowedToOthers(compiler, holder, own))
    .flatMap(({ expression, path }) =>
      [checker.getTypeAtLocation(expression), ...expectedTypesAt(compiler, expression)].flatMap((type) =>
        type ? choicesFor(own, typesAt(typeOf(compiler, type), path)) : [],
      ),
    );
  return [...new Set(types)];
});

/** After `task.kind === "route"`, the name `task` is no longer a job. */
function isNarrowedToOthers(compiler: Compiler, { expression, path }: Holder, own: Type): boolean {
  const [variable] = compiler.ts.isIdentifier(expression) ? targetsOf(compiler, expression) : [];
  const name = variable && nameNodeOf(variable);
  if (!name || path.length > 0) return false;
  const fitting = (node: TS.Node): boolean[] =>
    alternativesOf(typeOf(compiler, compiler.checker.getTypeAtLocation(node))).map(
      (type) => type.kind === "object" && fits(own, type),
    );
  const declared = fitting(name);
  return declared.length > 1 && declared.includes(true) && !fitting(expression).includes(true);
}

/** Of the alternatives of a union, an object stands for its own type if that is there, and else for those that it fits. */
function choicesFor(own: Type, alternatives: readonly Type[]): readonly Type[] {
  if (alternatives.length < 2 || own.kind !== "object") return alternatives;
  const isOwn = (type: Type): boolean =>
    type.kind === "object" && !!own.declaration && type.declaration === own.declaration;
  return alternatives.some(isOwn) ? [own] : alternatives.filter((type) => fits(own, type));
}

/** By the names of the members, and by the values of those that tell the alternatives apart, as `kind: "job"` does. */
function fits(own: Type, wanted: Type): boolean {
  const literalIn = (type: Type): unknown => (type.kind === "primitive" ? type.value : undefined);
  return propertiesIn(wanted).every(({ name, optional, type }) => {
    const property = propertyIn(own, name);
    if (!property) return optional;
    const [given, asked] = [literalIn(property.type), literalIn(type)];
    return given === undefined || asked === undefined || given === asked;
  });
}

function expectedTypesAt(compiler: Compiler, expression: TS.Expression): (TS.Type | undefined)[] {
  const { ts, checker } = compiler;
  const value = wrapped(ts, expression) as TS.Expression;
  // `Object.assign` copies its further arguments into the first.
  if (isObjectAssign(ts, value.parent)) return [checker.getTypeAtLocation(value.parent.arguments[0]!)];
  // At a call, `T extends Controller` has become the object's own type.
  const parameter = parameterGiven(compiler, value);
  return [
    checker.getContextualType(expression),
    value === expression ? undefined : checker.getContextualType(value),
    parameter && checker.getTypeAtLocation(parameter),
  ];
}

function typesAt(type: Type, path: Holder["path"]): Type[] {
  if (type.kind === "union" || type.kind === "intersection") return type.members.flatMap((each) => typesAt(each, path));
  if (type.kind === "variable") return typesAt(type.constraint, path);
  if (isPlainPromise(type)) return type.arguments.flatMap((each) => typesAt(each, path));
  const [step, ...rest] = path;
  return step === undefined ? [type] : partsOf(type, step).flatMap((part) => typesAt(part, rest));
}

/** A container such as `Set<Route>` or `Record<string, Route>` names the type of its parts as an argument. */
function partsOf(type: Type, step: Holder["path"][number]): readonly Type[] {
  if (type.kind === "array") return [type.element];
  if (type.kind !== "object") return [];
  const property = typeof step === "string" ? propertyIn(type, step) : undefined;
  return property ? [property.type] : [...type.arguments, ...type.aliases.flatMap((alias) => alias.arguments)];
}

/**
 * For a member of a type, a class or an object: that of each other class whose objects are used in its place, and the export
 * of each module that is.
 */
export function structuralImplementationsOf(compiler: Compiler, declaration: TS.Node): TS.Declaration[] {
  const name = nameOfMember(compiler.ts, declaration);
  const isElsewhere = ({ parent }: TS.Node): boolean => parent !== declaration.parent;
  const kinds = [modulesByType, ...(classMembersNamed(compiler, name).some(isElsewhere) ? [constructionsByType] : [])];
  return kinds
    .flatMap((objects) => [
      ...(implementationsAmong(objects(compiler), name).get(memberAt(compiler, declaration)) ?? []),
    ])
    .filter(isElsewhere);
}

const classMembersNamed = memoized((compiler: Compiler, name: string): readonly TS.Node[] =>
  filesWithClassMember(compiler, name)
    .flatMap((file) => indexOf(compiler, file).classes)
    .flatMap(({ members }) => members.filter((each) => nameOfMember(compiler.ts, each) === name)),
);

/** Objects that are not written as literals, by their type. */
interface Objects {
  readonly compiler: Compiler;
  readonly byType: ReadonlyMap<TS.Type, readonly TS.Expression[]>;
}

/** For each member of that name: the members of the objects that get to a place whose type has it. */
const implementationsAmong = memoized(({ compiler, byType }: Objects, name: string) => {
  const found = new Map<Member, Set<TS.Declaration>>();
  for (const [type, objects] of byType) {
    const declarations = declarationsInOrder(compiler, compiler.checker.getPropertyOfType(type, name));
    const own = declarations.filter((each) => unitOf(compiler, each.getSourceFile()));
    if (own.length === 0) continue;
    for (const taken of objects.flatMap((object) => typesTakenBy(compiler, object))) {
      const member = propertyIn(taken, name)?.member;
      if (member) found.set(member, new Set([...(found.get(member) ?? []), ...own]));
    }
  }
  return found;
});

function objectsOf(compiler: Compiler, expressions: readonly TS.Expression[]): Objects {
  compiler.prefetchTypes?.(expressions);
  return { compiler, byType: groupBy(expressions, (each) => compiler.checker.getTypeAtLocation(each)) };
}

const constructionsByType = derived((compiler: Compiler) =>
  objectsOf(
    compiler,
    sourceFilesOf(compiler).flatMap((file) => indexOf(compiler, file).constructions),
  ),
);

const modulesByType = derived((compiler: Compiler) => objectsOf(compiler, modulesUsedAsValues(compiler)));

const filesWithClassMember = searchByName("class member", (compiler, file) =>
  indexOf(compiler, file).classes.flatMap(({ members }) => members.map((each) => nameOfMember(compiler.ts, each))),
);
