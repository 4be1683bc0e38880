// The calls that may resolve to a signature with some JSDoc tag. A function can get to its caller under any name, so this goes
// by the type of what is called. That is far cheaper than to resolve each call, which checks its arguments.
import type TS from "typescript";
import { memoized, shared } from "../../../lazy.js";
import type { Wanted } from "../../../model/model.js";
import { carriersOf, isSignature } from "../annotations/overloads.js";
import type { Compiler } from "../compiler.js";
import { commentDeclaring } from "../syntax/decorators.js";
import { calledAt, namedPlacesIn } from "./named-places.js";
import { ANY_CALLEE } from "./tagged-names.js";

export function callsWithWantedTag(compiler: Compiler, file: TS.SourceFile, wanted: Wanted): TS.CallLikeExpression[] {
  if (!wanted(ANY_CALLEE, "tagged")) return [];
  const tagged = [...tagsByCall(compiler, file)];
  return tagged.flatMap(([call, tags]) => (tags.some((tag) => wanted(tag, "tagged")) ? call : []));
}

export function mayHaveTaggedSignature(compiler: Compiler, call: TS.CallLikeExpression, tag: string): boolean {
  return tagsByCall(compiler, call.getSourceFile()).get(call)?.includes(`@${tag}`) === true;
}

/** For each call, the tags of all the signatures among which it chooses. */
const tagsByCall = memoized((compiler: Compiler, file: TS.SourceFile) => {
  const { ts, checker } = compiler;
  const { calls } = namedPlacesIn(compiler, file);
  const callees = calls.map((call) => calledAt(ts, call)!);
  compiler.prefetchTypes?.(callees);
  const types = callees.map((callee) => checker.getNonNullableType(checker.getTypeAtLocation(callee)));
  const found = new Map<TS.CallLikeExpression, readonly string[]>();
  for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct]) {
    const indexes = [...calls.keys()].filter((index) => canResolveTo(compiler, calls[index]!, kind));
    compiler.prefetchSignaturesOfTypes?.(
      indexes.map((index) => types[index]!),
      kind,
    );
    for (const index of indexes) {
      const tags = checker.getSignaturesOfType(types[index]!, kind).flatMap((each) => tagsOf(compiler, each));
      if (tags.length > 0) found.set(calls[index]!, [...(found.get(calls[index]!) ?? []), ...tags]);
    }
  }
  return found;
});

/** A JSX tag takes a function or a class. */
function canResolveTo({ ts }: Compiler, call: TS.CallLikeExpression, kind: TS.SignatureKind): boolean {
  const isTag = (call as Partial<TS.JsxOpeningElement>).tagName !== undefined;
  return isTag || ts.isNewExpression(call) === (kind === ts.SignatureKind.Construct);
}

const tagsOf = memoized((compiler: Compiler, signature: TS.Signature): readonly string[] => {
  const declaration = compiler.declarationOfSignature(signature);
  return declaration ? carriersOf(compiler, declaration).flatMap((node) => tagsBefore(compiler, node)) : [];
});

/** Each with its `@`. It may have a few too many. */
const tagsBefore = shared((compiler: Compiler, node: TS.Node): readonly string[] => {
  if (!isSignature(compiler, node)) return [];
  const { pos, end } = commentDeclaring(compiler.ts, node) ?? { pos: node.pos, end: node.getStart() };
  const comments = node.getSourceFile().text.slice(pos, end);
  return [...new Set(comments.match(/@[\p{ID_Continue}$-]+/gu))];
});
