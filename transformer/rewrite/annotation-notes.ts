// Gets a decorator's arguments to advice. Literals are written out again where the advice is called. Other arguments
// must be evaluated only once, so the runtime stores ("notes") their values when the decorator is evaluated.
import type { AdvisedShadow } from "../match/plan.js";
import { annotationUsesIn } from "../match/residue.js";
import type { AnnotationUse } from "../model/model.js";
import { PACKAGE } from "../model/plain-types.js";
import { copy, hole, js, list, literal, type Code } from "./code.js";
import { edit, type Edit } from "./edits.js";
import { layersOf, testsJoinPoint } from "./layers.js";
import type { WovenModule } from "./woven-module.js";

/** `jp.annotations(X)` compares decorators by identity, so these are noted even where they take only literals. */
export function usesReadThroughJoinPoint(advised: AdvisedShadow): AnnotationUse[] {
  const { shadow } = advised;
  const mayAsk = layersOf(advised).some((layer) => {
    const use = "advice" in layer ? layer.advice.joinPointUse : undefined;
    return use?.escapes || use?.properties.has("annotations") || testsJoinPoint(layer);
  });
  return mayAsk ? shadow.member.annotations.filter(canBeNoted) : [];
}

/** The weaver's own decorators, as on advice, are erased. */
function canBeNoted({ unit, decorator }: AnnotationUse): boolean {
  return unit !== undefined && unit.module.format !== "script" && !decorator?.origin.packages.includes(PACKAGE);
}

export function usesToNote(advised: AdvisedShadow): AnnotationUse[] {
  const values = layersOf(advised).flatMap(({ bindings }) => [...bindings.values()]);
  const bound = values.flatMap(annotationUsesIn);
  return [...bound.filter((use) => !use.literals && canBeNoted(use)), ...usesReadThroughJoinPoint(advised)];
}

/**
 * `@X(a, b)  =>  @X(...note(key, "X", X, a, b))`
 * `@X        =>  @(note(key, "X", X), X)`
 */
export function noteAnnotation(module: WovenModule, { key, name, shape }: AnnotationUse): Edit {
  const { expression, callee, arguments: args } = shape!;
  const note = js`${module.runtime("noteAnnotation")}(${list([literal(key), literal(name), copy(callee), ...(args ?? []).map(hole)])})`;
  return edit("expression", expression, args ? js`${hole(callee)}(...${note})` : js`(${note}, ${hole(callee)})`);
}

export function annotationValue(module: WovenModule, { key, name, literals }: AnnotationUse): Code {
  const plain = `{ name: ${literal(name)}, args: ${literal(literals ?? [])} }`;
  // A static initialiser can reach a method before the method's decorators have been evaluated.
  return literals ? plain : `${module.runtime("notedAnnotation")}(${literal(key)}) ?? ${plain}`;
}
