import type { Type } from "./model.js";
import { isGlobalNamed } from "./plain-types.js";

/** True if every value of the type is a function. */
export function isCallable(type: Type): boolean {
  switch (type.kind) {
    case "object":
      return type.isCallable || isGlobalNamed(type.declaration, "Function");
    case "union":
      return type.members.every(isCallable);
    case "intersection":
      return type.members.some(isCallable);
    case "variable":
      return isCallable(type.constraint);
    default:
      return false;
  }
}
