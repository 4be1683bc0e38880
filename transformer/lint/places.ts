import { describeShadow } from "../match/describe.js";
import type { Location, Shadow } from "../project/model.js";

const MAX_LISTED = 10;

export function place({ path, line }: Location): string {
  return `${path}:${line}`;
}

/** `execution(boolean Login.check(User)) (src/login.ts:12)` */
export function placedShadow(shadow: Shadow): string {
  return `${describeShadow(shadow)} (${place(shadow.location)})`;
}

export function listed<T>(items: readonly T[], line: (item: T) => string): string[] {
  const lines = items.slice(0, MAX_LISTED).map(line);
  return items.length > MAX_LISTED ? [...lines, `... and ${items.length - MAX_LISTED} more.`] : lines;
}
