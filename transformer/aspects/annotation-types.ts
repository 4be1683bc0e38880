import type { Declaration, Type } from "../model/model.js";
import { isRuntimeType } from "../model/plain-types.js";

export interface AnnotationType {
  readonly decorator: Declaration;
  /** `Annotation<typeof X>[]` binds every use, and `Annotation<typeof X>` the first. */
  readonly bindsAll: boolean;
}

export function annotationTypeOf(type: Type): AnnotationType | undefined {
  const single = type.kind === "array" ? type.element : type;
  const decorator = isRuntimeType(single, "Annotation") ? single.arguments[0]?.queried : undefined;
  return decorator && { decorator, bindsAll: type.kind === "array" };
}
