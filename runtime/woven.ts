// What generated code calls. Built programs and aspect libraries depend on these names and parameters.
//
// In an import cycle a woven function can run before this module has. Whatever it calls without an aspect in hand
// is therefore a function declaration, which is hoisted, and reads no variable of its module.
export {
  asWoven,
  declaredAnnotation,
  noteAnnotation,
  noteArguments,
  notedAnnotation,
  passOnAnnotations,
} from "./annotations.js";
export { bindAspect, defineAspect, packagedAspect, perClass } from "./aspect-instances.js";
export { asOverride, claim, takeApplied, withApplied, withClaims } from "./applied-markers.js";
export { checkingBases, keepingInherited } from "./markers/guarded-bases.js";
export { guarding, guardingClassDecorator, guardingDecorator, guardsOf } from "./markers/guards.js";
export { keepUse, keptUse, siteWithUses, withUses } from "./markers/marked.js";
export { ownerOf } from "./markers/owners.js";
export { guardFields, guardStored, snapshotOf } from "./markers/stored-functions.js";
export { register, registered } from "./registry.js";
export { deferFields } from "./deferred-fields.js";
export { inTheseOverrides } from "./running-overrides.js";
export { same } from "./same.js";
export { isKept, kept, keptUnlessPassed, passed, settle } from "./promises/settle.js";
export { settlePromise } from "./promises/settle-promise.js";
export { adaptAround, given, Invocation } from "./invocation.js";
export { detailedSiteTable, sites, siteTable } from "./sites.js";
export { settings, type SettingState } from "./state.js";
