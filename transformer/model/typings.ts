import type { Declaration } from "./model.js";

/**
 * An aspect that imports a name from a package gets the declaration in its typings, while what runs is declared in its
 * JavaScript. Only the package and the name connect the two.
 */
export function describes(typed: Declaration, published: Declaration): boolean {
  const name = published.origin.unit?.dependency?.name;
  const isTopLevel = !("declaringType" in published) || published.declaringType.kind === "module";
  return name !== undefined && isTopLevel && typed.name === published.name && typed.origin.packages.includes(name);
}
