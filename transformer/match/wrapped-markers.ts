// Advice that would apply if a marker stood on the member, and not inside a decorator of the user's.
import type { Pointcut } from "../aspects/aspect.js";
import { overlay } from "../lazy.js";
import type { AnnotationUse, Declaration, Member, Project, Shadow, WrappedDecorator } from "../model/model.js";
import { PACKAGE } from "../model/plain-types.js";
import { matchPointcut } from "./match.js";
import type { Omission } from "./plan.js";
import { NEVER } from "./residue.js";
import { search, type SearchSpace } from "./search.js";

export function omissionsBehindWrappers(project: Project, space: SearchSpace): Omission[] {
  const advice = space.aspects.flatMap((aspect) => aspect.advice);
  if (advice.length === 0) return [];
  const wrapped = project.wrappedDecorators.filter(({ inner }) => !inner.origin.packages.includes(PACKAGE));
  if (wrapped.length === 0) return [];
  const matches = (pointcut: Pointcut, shadow: Shadow): boolean =>
    matchPointcut(project, pointcut, shadow).residue !== NEVER;
  const omissions: Omission[] = [];
  search(space, advice, (shadow, candidates) => {
    const around: readonly Declaration[] = [
      shadow.member.declaredAs ?? shadow.member,
      ...shadow.enclosingTypes,
      ...shadow.enclosingCode,
    ];
    const near = wrapped.filter(({ decorated }) => around.includes(decorated));
    for (const { owner, pointcut } of near.length > 0 ? candidates : []) {
      const cause = matches(pointcut, shadow) ? undefined : near.find((use) => matches(pointcut, unwrap(shadow, use)));
      if (cause) omissions.push({ advice: owner, shadow, reason: "cannotWeave", detail: obstacleOf(cause) });
    }
  });
  return omissions;
}

function obstacleOf({ wrapper, inner }: WrappedDecorator): string {
  return `@${wrapper.name} calls ${inner.name}() in code that the weaver does not run; write @${inner.name}(...) beside it, or make it a constant: const ${wrapper.name} = ${inner.name}(...)`;
}

/** The shadow as it would be with the marker in the open. */
function unwrap(shadow: Shadow, { decorated, inner, location }: WrappedDecorator): Shadow {
  const use: AnnotationUse = {
    key: "",
    name: inner.name,
    location,
    decorator: inner,
    literals: undefined,
    shape: undefined,
    unit: undefined,
  };
  const marked = <T extends Declaration>(declaration: T): T =>
    declaration === decorated || (declaration as Member).declaredAs === decorated
      ? overlay(declaration, { annotations: [...decorated.annotations, use] } as Partial<Declaration> as Partial<T>)
      : declaration;
  // A name in the aspect's file stands for the original, so that stays beside its marked copy.
  const both = <T extends Declaration>(all: readonly T[]): T[] => [...new Set([...all, ...all.map(marked)])];
  const { signature, inheritedSignatures } = shadow;
  return Object.create(shadow, {
    member: { value: marked(shadow.member) },
    enclosingTypes: { value: both(shadow.enclosingTypes) },
    enclosingCode: { value: both(shadow.enclosingCode) },
    inheritedSignatures: {
      value: [...inheritedSignatures, overlay(signature, { declaringType: marked(signature.declaringType) })],
    },
  }) as Shadow;
}
