import { fileAddress } from "./address.js";
import { element, type Child } from "./dom.js";
import { counted, dot, goneView, heading, listSection, row, tally } from "./parts.js";
import { aspectsAt, folders, joinPointsIn, report } from "./report.js";

export function folderView(parameters: URLSearchParams): Child {
  const path = parameters.get("path") ?? "";
  const files = folders.find((folder) => folder.path === path)?.files;
  if (!files) return goneView(path);
  const joinPoints = joinPointsIn(files);
  const aspects = [...new Set(joinPoints.flatMap(aspectsAt))].sort((a, b) => a - b);
  const key = aspects.map((aspect) => element("span", "", dot(aspect), report.aspects[aspect]!.name));
  return [
    heading(path, `${counted(joinPoints.length, "join point")} in ${counted(files.length, "file")}.`),
    key.length > 0 && element("p", "tally dots", element("span", "", "The numbers count join points of"), key),
    listSection("Files", files, fileRow),
  ];
}

export function fileRow(file: number): HTMLElement {
  const { path, lines } = report.files[file]!;
  const joinPoints = joinPointsIn([file]);
  const name = lines ? element("a", { href: fileAddress(file) }, path) : element("span", "muted", path);
  return row(name, joinPoints.length > 0 ? tally(joinPoints) : "not advised");
}
