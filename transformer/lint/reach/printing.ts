// Advice that runs again because it prints the object it runs for: `${jp.this}` calls `toString`, and the advice applies
// there too. Other values are left alone. `jp.args` is empty at `toString()`, so printing it there ends the recursion.
//
// A template or `String()` calls `Symbol.toPrimitive` or else `toString`. `+` and `Number()` try `valueOf` too, and
// `JSON.stringify()` calls `toJSON`. The object is not followed into a variable or another function, and a print
// under a condition is taken to be guarded.
import type { Advice } from "../../aspects/aspect.js";
import { outcomeOf, type AppliedAdvice, type Plan } from "../../match/plan/plan.js";
import type { Shadow } from "../../model/model.js";
import { isGlobalNamed } from "../../model/plain-types.js";
import type { Print } from "../../model/routines.js";
import { holdsInsideAdvice, routineOf } from "./reach.js";

export interface PrintingLoop {
  readonly print: Print;
  /** The execution of the method that the print calls. */
  readonly shadow: Shadow;
}

export function printingLoopsOf(advice: Advice, plan: Plan): PrintingLoop[] {
  const prints = routineOf(advice.method)?.prints ?? [];
  return outcomeOf(plan, advice).applied.flatMap(({ shadow, advice: layers }) => {
    const applied = layers.find((layer) => layer.advice === advice && holdsInsideAdvice(layer.residue));
    const print = applied && prints.find((each) => calls(each, shadow) && namesOfObject(applied).includes(each.value));
    return print ? { print, shadow } : [];
  });
}

/** Whether the shadow is the execution of the method that the language picks. */
function calls({ methods }: Print, shadow: Shadow): boolean {
  const { name, declaringType, modifiers } = shadow.member;
  if (shadow.kind !== "method-execution" || !methods.includes(name)) return false;
  const isDeclared = (other: string): boolean => {
    const member = declaringType.member(other);
    return member !== undefined && !isGlobalNamed(member.declaringType, "Object");
  };
  const isOfObject = shadow.thisType !== undefined && !modifiers.includes("static");
  return isOfObject && !methods.slice(0, methods.indexOf(name)).some(isDeclared);
}

/** The ways in which the advice can write the object whose method runs. */
function namesOfObject({ advice, bindings }: AppliedAdvice): string[] {
  return advice.parameters.flatMap((parameter, index) => {
    if (parameter === "joinPoint") {
      const name = advice.method.forms[0]!.parameters[index]?.name;
      return [`${name}.this`, `${name}.target`];
    }
    const kind = bindings.get(parameter)?.kind;
    return kind === "this" || kind === "target" ? parameter.name : [];
  });
}
