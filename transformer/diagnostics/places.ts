import type { Location } from "./location.js";

const MAX_LISTED = 10;

export function place({ path, line }: Location): string {
  return `${path}:${line}`;
}

export function listed<T>(items: readonly T[], line: (item: T) => string): string[] {
  const lines = items.slice(0, MAX_LISTED).map(line);
  return items.length > MAX_LISTED ? [...lines, `... and ${items.length - MAX_LISTED} more.`] : lines;
}
