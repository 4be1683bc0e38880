export { whyNotAt } from "./why-not.js";
