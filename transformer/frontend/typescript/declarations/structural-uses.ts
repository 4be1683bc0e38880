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
import type { Member, Type } from "../../../model/model.js";
import { isPlainPromise } from "../../../model/plain-types.js";
import type { Compiler } from "../compiler.js";
import { searchByName, sourceFilesOf, unitOf } from "../syntax/compiled-files.js";
import { indexOf } from "../syntax/file-index.js";
import { isClass, wrapped } from "../syntax/nodes.js";
import { memberAt, nameOfMember } from "./members.js";
import { holdersOf, type Holder } from "./object-flow.js";
import { typeOf } from "./types.js";

/** Whether the object gets to a place whose type has `declaration` as its property of that name. */
export function isUsedAsOwnerOf(
  compiler: Compiler,
  object: TS.Expression,
  name: string,
  declaration: TS.Node,
): boolean {
  const member = memberAt(compiler, declaration);
  return typesTakenBy(compiler, object).some((type) => memberIn(type, name) === member);
}

function memberIn(type: Type, name: string): Member | undefined {
  return type.kind === "object" ? type.properties?.find((property) => property.name === name)?.member : undefined;
}

const typesTakenBy = memoized((compiler: Compiler, object: TS.Expression): readonly Type[] => {
  const holders = holdersOf(compiler, object);
  compiler.prefetchTypes?.(holders.map(({ expression }) => expression));
  const types = holders.flatMap(({ expression, path }) =>
    [compiler.checker.getTypeAtLocation(expression), expectedTypeAt(compiler, expression)].flatMap((type) =>
      type ? typesAt(typeOf(compiler, type), path) : [],
    ),
  );
  return [...new Set(types)];
});

/** `Object.assign` copies its further arguments into the first. */
function expectedTypeAt({ ts, checker }: Compiler, expression: TS.Expression): TS.Type | undefined {
  const { parent } = wrapped(ts, expression);
  const isCopied = ts.isCallExpression(parent) && parent.expression.getText() === "Object.assign";
  return isCopied ? checker.getTypeAtLocation(parent.arguments[0]!) : checker.getContextualType(expression);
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
  const property = type.properties?.find(({ name }) => name === step);
  return property ? [property.type] : [...type.arguments, ...type.aliases.flatMap((alias) => alias.arguments)];
}

/** For a member of a type, a class or an object: that of each other class whose objects are used in its place. */
export function structuralImplementationsOf(compiler: Compiler, declaration: TS.Node): TS.Declaration[] {
  const name = nameOfMember(compiler.ts, declaration);
  const isElsewhere = ({ parent }: TS.Node): boolean => parent !== declaration.parent;
  if (!classMembersNamed(compiler, name).some(isElsewhere)) return [];
  return [...(implementationsByMember(compiler, name).get(memberAt(compiler, declaration)) ?? [])].filter(isElsewhere);
}

const classMembersNamed = memoized((compiler: Compiler, name: string): readonly TS.Node[] =>
  filesWithClassMember(compiler, name)
    .flatMap((file) => indexOf(compiler, file).classes)
    .flatMap(({ members }) => members.filter((each) => nameOfMember(compiler.ts, each) === name)),
);

/** For each member of that name: the members of the classes whose objects get to a place whose type has it. */
const implementationsByMember = memoized((compiler: Compiler, name: string) => {
  const { ts, checker } = compiler;
  const found = new Map<Member, Set<TS.Declaration>>();
  for (const [type, constructions] of constructionsByType(compiler)) {
    const property = checker.getPropertyOfType(type, name);
    const own = (property ? compiler.declarationsOf(property) : []).filter(({ parent }) => isClass(ts, parent));
    if (!own.some((each) => unitOf(compiler, each.getSourceFile()))) continue;
    for (const taken of constructions.flatMap((construction) => typesTakenBy(compiler, construction))) {
      const member = memberIn(taken, name);
      if (member) found.set(member, new Set([...(found.get(member) ?? []), ...own]));
    }
  }
  return found;
});

const constructionsByType = derived((compiler: Compiler) => {
  const constructions = sourceFilesOf(compiler).flatMap((file) => indexOf(compiler, file).constructions);
  compiler.prefetchTypes?.(constructions);
  return groupBy(constructions, (construction) => compiler.checker.getTypeAtLocation(construction));
});

const filesWithClassMember = searchByName("class member", (compiler, file) =>
  indexOf(compiler, file).classes.flatMap(({ members }) => members.map((each) => nameOfMember(compiler.ts, each))),
);
