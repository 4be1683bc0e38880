// What a call is given: the project's functions, and the values that may be such but cannot be followed.
import type TS from "typescript";
import { groupBy } from "../../../group-by.js";
import { lazy } from "../../../lazy.js";
import type { ExpectedArguments, LostFunction, Member, Passing, TypeDeclaration } from "../../../model/model.js";
import { lookalikesOf } from "../call-graph/callees.js";
import type { Compiler } from "../compiler.js";
import { memberAt } from "../declarations/members.js";
import { mayBeHeldWithoutType } from "../declarations/structural-uses.js";
import { locationOf } from "../syntax/names.js";
import { functionAt } from "./callback-members.js";
import { expectedArgumentsAt } from "./expected-arguments.js";
import {
  expectsObjectWithFunction,
  hasOwnFunction,
  isOfLibrary,
  mayHoldFunction,
  parameterBehind,
} from "./lost-functions.js";
import { foundInArgument, memberOf, type Found } from "./passed-functions.js";
import type { CallOrNew } from "./wrappers.js";

export function passingAt(compiler: Compiler, call: CallOrNew): Passing {
  return passingOf(compiler, [...(call.arguments ?? [])]);
}

export function passingOf(compiler: Compiler, args: readonly TS.Expression[]): Passing {
  const known = args.flatMap((argument) => foundInArgument(compiler, argument)).filter(({ isDeadEnd }) => !isDeadEnd);
  const functions = [...groupBy(known, (found) => memberOf(compiler, found))].map(
    ([member, found]) => [member, lazy(() => found.flatMap((each) => expectedOf(compiler, each)))] as const,
  );
  const lost = lazy(() => args.flatMap((argument, index) => lostIn(compiler, argument, args.slice(index + 1))));
  return { functions: new Map(functions), lost };
}

/** The outermost reference that has an expected type is nearest to the code that will call the function. */
function expectedOf(compiler: Compiler, { references }: Found): readonly ExpectedArguments[] {
  for (const reference of references.toReversed()) {
    const expected = expectedArgumentsAt(compiler, reference);
    if (expected.length > 0) return expected;
  }
  return [];
}

function lostIn(compiler: Compiler, argument: TS.Expression, later: readonly TS.Expression[]): LostFunction[] {
  const hasFunction = (value: TS.Expression): boolean =>
    foundInArgument(compiler, value).some(({ isDeadEnd, isInObject }) => !isDeadEnd && !isInObject);
  const isLost = ({ node, references, isDeadEnd, isInObject, unadvised = [] }: Found): boolean => {
    if (!isDeadEnd) return false;
    // Ahead of a handler, `cors({ origin })` and `logged(cors())` are a library's middleware, as `cors()` is.
    if (unadvised.length > 0) return unadvised.some(hasFunction) || ![argument, ...later].some(hasFunction);
    const isObjectWithFunction = (): boolean =>
      !isInObject && references.includes(argument) && expectsObjectWithFunction(compiler, argument);
    if (isOfLibrary(compiler, node as TS.Expression)) return isObjectWithFunction() && hasOwnFunction(compiler, node);
    return mayHoldFunction(compiler, node as TS.Expression, references) || isObjectWithFunction();
  };
  const found = foundInArgument(compiler, argument);
  const location = locationOf(compiler, argument);
  if (found.length === 1 && hasOnlyLookalikes(compiler, found[0]!.node))
    return [{ location, text: argument.getText(), helper: undefined }];
  const lost = found.filter(isLost).map(({ node }) => {
    const helper = parameterBehind(compiler, node);
    return { location, text: node.getText(), helper: helper && functionAt(compiler, helper) };
  });
  const candidates = untypedLookalikesOf(compiler, found);
  return candidates.length > 0
    ? [...lost, { location, text: argument.getText(), helper: undefined, candidates }]
    : lost;
}

/** The members that would fit one of the found ones, and whose objects may have got there as `any` or `unknown`. */
function untypedLookalikesOf(compiler: Compiler, found: readonly Found[]): Member[] {
  const known = found.filter(({ isDeadEnd }) => !isDeadEnd);
  const members = new Set(known.map((each) => memberOf(compiler, each)));
  return known.flatMap(({ node }) =>
    lookalikesOf(compiler, node).flatMap((each) => {
      const member = memberAt(compiler, each);
      const isPicked =
        members.has(member) || member.declaringType.supertypes.includes(memberAt(compiler, node).declaringType);
      return !isPicked && mayBeHeldWithoutType(compiler, each) ? member : [];
    }),
  );
}

/** Nothing is known to implement this member of a type, but some code of the project would fit it. */
function hasOnlyLookalikes(compiler: Compiler, declaration: TS.Node): boolean {
  const owners = lookalikesOf(compiler, declaration).map((each) => memberAt(compiler, each).declaringType);
  const declares = ({ supertypes }: TypeDeclaration): boolean =>
    supertypes.includes(memberAt(compiler, declaration).declaringType);
  return owners.length > 0 && !owners.some(declares);
}
