// `execution(export *(..))` is complete in AspectJ's grammar, where the word before the name is the return type.
// No type can be named `export` or `function`, so there too the words mean what they mean in TypeScript.
import { simpleName, type PointcutSyntax } from "./syntax.js";

export function withoutKeywordAsType(syntax: PointcutSyntax): PointcutSyntax {
  if (!("signature" in syntax)) return syntax;
  const { signature } = syntax;
  const { type, modifiers } = signature;
  const word = type && simpleName(type);
  if (type?.kind !== "name" || (word !== "export" && word !== "function")) return syntax;
  // In `get(function *)` the user must have meant the type `Function`. It stays, so that lint reports the name.
  if (signature.member === "field" && word === "function") return syntax;
  const added = word === "export" ? [{ negated: false, modifier: "public" } as const] : [];
  return {
    ...syntax,
    signature: { ...signature, modifiers: [...modifiers, ...added], type: { ...type, segments: ["*"] } },
  };
}
