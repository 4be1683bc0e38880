// `aspect-weaver/testing`
export { disableAspect, resetAspects } from "./overrides.js";
