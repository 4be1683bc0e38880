import { element, type Child } from "./dom.js";
import { counted, heading, listSection, row, tally } from "./parts.js";
import { folders, joinPointsIn, report } from "./report.js";

export function folderView(index: number): Child {
  const folder = folders[index];
  if (!folder) return undefined;
  const { path, files } = folder;
  return [
    heading(path, `${counted(joinPointsIn(files).length, "join point")} in ${counted(files.length, "file")}.`),
    listSection("Files", files, fileRow),
  ];
}

export function fileRow(file: number): HTMLElement {
  const { path, lines } = report.files[file]!;
  const joinPoints = joinPointsIn([file]);
  const name = lines ? element("a", { href: `#file/${file}` }, path) : element("span", "muted", path);
  return row(name, joinPoints.length > 0 ? tally(joinPoints) : "not advised");
}
