export { distanceAt, whyNotAt } from "./why-not.js";
export { whyNowhere } from "./why-nowhere.js";
