// A member has one signature for each type that declares or inherits it.
import { derived } from "../lazy.js";
import type { Arguments, Form, Member, Signature, Type, TypeDeclaration } from "./model.js";
import { inherits, VOID } from "./plain-types.js";

export const NO_ARGUMENTS: Arguments = { fixed: [], rest: undefined, required: 0 };

export function oneArgument(type: Type): Arguments {
  return { fixed: [type], rest: undefined, required: 1 };
}

/** Stands for code that has no declaration: a default constructor, a `catch` clause, the static initialisers. */
export function implicitMember(kind: Member["kind"], name: string, declaringType: TypeDeclaration): Member {
  return {
    kind,
    name,
    segments: [...declaringType.segments, name],
    origin: declaringType.origin,
    get location() {
      return declaringType.location;
    },
    isFunction: false,
    declaringType,
    modifiers: ["public"],
    annotations: [],
    forms: [{ parameters: [], returnType: VOID }],
  };
}

export function isInstanceMember({ declaringType, modifiers }: Member): boolean {
  return declaringType.kind !== "module" && !modifiers.includes("static");
}

export function ownSignature(member: Member): Signature {
  return {
    declaringType: member.declaringType,
    get forms() {
      return member.forms;
    },
  };
}

/** The classes that a class extends, at any distance, the nearest first. Those of a mixin count. */
export const baseClassesOf = derived((type: TypeDeclaration): readonly TypeDeclaration[] => {
  // A set visits what is added during the loop.
  const found = new Set([type]);
  for (const each of found) for (const base of each.extended ?? []) found.add(base);
  return [...found].slice(1);
});

/** The members of the base classes that have the same name, the nearest first. */
export function overriddenBy(member: Member): Member[] {
  const { declaringType, name } = member;
  const isSame = (other: Member): boolean => other.name === name && isSetter(other) === isSetter(member);
  const find = (base: TypeDeclaration): Member | undefined => {
    if (member.modifiers.includes("static")) return base.staticMembers?.find(isSame);
    const first = base.member(name);
    return first && !isSame(first) ? (base.instanceMembers?.find(isSame) ?? first) : first;
  };
  return [...new Set(baseClassesOf(declaringType).flatMap((base) => find(base) ?? []))];
}

function isSetter({ modifiers }: Member): boolean {
  return modifiers.includes("set");
}

/** The signatures that the supertypes of `start` have for a member of `start`. */
export function inheritedSignatures(start: TypeDeclaration, member: Member, own: readonly Form[]): Signature[] {
  if (member.kind !== "method" || member.modifiers.includes("static") || member.modifiers.includes("private")) {
    // These are not overridden: they belong to the types from `start` up to the one that declares them.
    const subtypes = start.supertypes.filter((type) => inherits(type, member.declaringType));
    return subtypes.map((declaringType) => ({ declaringType, forms: own }));
  }
  return signaturesIn(start.supertypes, member, own);
}

/** The signatures that a function has as the method of the objects that list it. */
export function listedSignatures(member: Member): Signature[] {
  return member.listedBy?.length ? signaturesIn(member.listedBy, member, member.forms) : [];
}

function signaturesIn(types: readonly TypeDeclaration[], member: Member, own: readonly Form[]): Signature[] {
  return types.flatMap((declaringType) => {
    const inherited = declaringType.member(member.name);
    if (!inherited || inherited.modifiers.includes("private")) return [];
    return {
      declaringType,
      get forms() {
        // `Repository<T>.save(T)` is also `save(User)` for a `Repository<User>`.
        return inherited === member
          ? own
          : inherited.forms.some(isGeneric)
            ? [...inherited.forms, ...own]
            : inherited.forms;
      },
    };
  });
}

/** Every signature of a member's own execution. */
export const signaturesOf = derived((member: Member): readonly Signature[] => [
  ownSignature(member),
  ...(member.kind === "constructor" ? [] : inheritedSignatures(member.declaringType, member, member.forms)),
  ...listedSignatures(member),
]);

function isGeneric(form: Form): boolean {
  return [form.returnType, ...form.parameters.map(({ type }) => type)].some((type) => mentionsVariable(type));
}

/** Looks only a few levels down, because types can be infinite. */
export function mentionsVariable(type: Type, depth = 4): boolean {
  const inside = (types: readonly Type[]): boolean =>
    depth > 0 && types.some((part) => mentionsVariable(part, depth - 1));
  switch (type.kind) {
    case "variable":
      return true;
    case "array":
      return inside([type.element]);
    case "object":
      return inside(type.arguments);
    case "union":
    case "intersection":
      return inside(type.members);
    default:
      return false;
  }
}
