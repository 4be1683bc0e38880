// The fragments that name the views, such as `#file?path=src/cart.ts&line=12`. They hold names and never positions in a
// list, so a bookmark leads to the same thing in a later report.
import { groupBy, report } from "./report.js";

export interface Address {
  readonly view: string;
  readonly parameters: URLSearchParams;
}

export function currentAddress(): Address {
  const [view = "", ...query] = location.hash.slice(1).split("?");
  return { view, parameters: new URLSearchParams(query.join("?")) };
}

export function addressOf(view: string, parameters: Record<string, string>): string {
  return `#${view}?${new URLSearchParams(parameters).toString().replaceAll("%2F", "/")}`;
}

export function fileAddress(file: number, line?: number): string {
  return addressOf("file", { path: report.files[file]!.path, ...(line !== undefined && { line: String(line) }) });
}

export function folderAddress(path: string): string {
  return addressOf("folder", { path });
}

const adviceByName = groupBy([...report.advice.keys()], (index) => [report.advice[index]!.name]);

/** Tells advice of one name apart. */
function detailsOf(index: number): string {
  const { kind, aspect, pointcut } = report.advice[index]!;
  const { name, file } = report.aspects[aspect]!;
  return [kind, name, report.files[file]!.path, pointcut].join(" ");
}

export function adviceAddress(index: number): string {
  const { name } = report.advice[index]!;
  return addressOf("advice", adviceByName.get(name)!.length > 1 ? { name, details: detailsOf(index) } : { name });
}

/** There are several if the name has come to stand for more than one since the address was made. */
export function adviceAddressed(parameters: URLSearchParams): number[] {
  const named = adviceByName.get(parameters.get("name") ?? "") ?? [];
  const details = parameters.get("details");
  return details === null ? named : named.filter((index) => detailsOf(index) === details);
}
