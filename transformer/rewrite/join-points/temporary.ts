// The temporary variable in which woven calls and assignments keep an object that they need twice.
//
// One variable serves the whole file, even in parameter lists and field initialisers, which have no room for a variable
// of their own. That is safe because no code of the user's runs between a write and its reads.
//
// It is emptied after use, or it would keep an object alive that the unwoven program lets go.
import { block, js, type Code } from "../code/code.js";
import { NOTHING } from "../code/frame.js";
import type { WovenModule } from "../module/woven-module.js";

export function temporary(module: WovenModule): string {
  return module.variable("temp");
}

/** The function that empties the variable, and returns its argument. */
export function releaser(module: WovenModule): string {
  const body = block([`${temporary(module)} = ${NOTHING};`, "return value;"]);
  return module.declare("release", "release", (name) => js`function ${name}(value) ${body}`);
}

/** Gives the value of the code, and then empties the variable. */
export function released(module: WovenModule, code: Code): Code {
  return js`${releaser(module)}(${code})`;
}

/** The last read of the variable. */
export function taken(module: WovenModule): Code {
  return released(module, temporary(module));
}
