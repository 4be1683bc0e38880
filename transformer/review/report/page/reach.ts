// The picture of the aspects' reach: a card for each folder, a column for each file, a stripe for each advised line.
import { fileAddress, folderAddress } from "./address.js";
import { element, shape, type Child } from "./dom.js";
import { counted, dot, hueOf, nowhere, tally } from "./parts.js";
import {
  aspectsAt,
  compiledFiles,
  folderOf,
  folders,
  groupBy,
  joinPointsByAspect,
  joinPointsByFile,
  joinPointsIn,
  report,
  type Folder,
} from "./report.js";

/** In pixels. The more files, the smaller each. */
const SCALES = [
  { files: 40, width: 44, height: 84, stripe: 4 },
  { files: 400, width: 14, height: 110, stripe: 3 },
  { files: Infinity, width: 8, height: 72, stripe: 2 },
];
const scale = SCALES.find(({ files }) => compiledFiles.length <= files)!;
const MIN_HEIGHT = 14;

const longest = compiledFiles.reduce((most, file) => Math.max(most, report.files[file]!.lineCount), 1);

/** `onChoice` gets the aspect that the reader has chosen, or undefined for all of them. */
export function reachPicture(onChoice: (aspect: number | undefined) => void): HTMLElement {
  // The largest first, so that the small ones share their rows.
  const reached = folders.filter(isReached).sort((a, b) => b.files.length - a.files.length);
  const cards = element("div", "folders", reached.map(folderCard));
  const buttons = report.aspects.map((_, aspect) => legendButton(aspect));
  for (const [aspect, button] of buttons.entries()) {
    button.addEventListener("click", () => {
      const isChosen = button.ariaPressed !== "true";
      for (const other of buttons) other.ariaPressed = String(isChosen && other === button);
      const chosen = isChosen ? aspect : undefined;
      singleOut(cards, chosen);
      onChoice(chosen);
    });
  }
  const key = "Each column is a file, and each stripe an advised line. Choose an aspect to see it alone.";
  const legend = element("div", "legend", buttons);
  return element("div", "", element("p", "muted key", key), legend, cards, unreachedFolders());
}

function isReached({ files }: Folder): boolean {
  return files.some((file) => joinPointsByFile.has(file));
}

function folderLink(folder: Folder): HTMLElement {
  return element("a", { href: folderAddress(folder.path) }, folder.path);
}

function unreachedFolders(): Child {
  const links = folders
    .filter((folder) => !isReached(folder))
    .map((folder, index) => [index > 0 && ", ", folderLink(folder)]);
  return links.length > 0 && element("p", "muted untouched", "No advice applies in ", links, ".");
}

function legendButton(aspect: number): HTMLElement {
  const joinPoints = joinPointsByAspect.get(aspect) ?? [];
  const reached = new Set(joinPoints.map(({ file }) => folderOf(file)));
  const reach = `${counted(joinPoints.length, "join point")} in ${counted(reached.size, "folder")}`;
  return element(
    "button",
    { type: "button", "aria-pressed": "false", class: hueOf(aspect) },
    element("strong", "", dot(aspect), report.aspects[aspect]!.name),
    element("span", "muted", joinPoints.length > 0 ? reach : nowhere(aspect)),
  );
}

function singleOut(cards: HTMLElement, aspect: number | undefined): void {
  for (const part of cards.querySelectorAll("[data-aspect]"))
    part.classList.toggle("faded", aspect !== undefined && part.getAttribute("data-aspect") !== String(aspect));
  for (const card of cards.children)
    card.classList.toggle("unreached", aspect !== undefined && !card.querySelector(`[data-aspect="${aspect}"]`));
}

function folderCard(folder: Folder): HTMLElement {
  const { files } = folder;
  return element(
    "div",
    "folder",
    element("p", "", folderLink(folder), tally(joinPointsIn(files))),
    // The columns are a short cut for the mouse. The folder's link leads to the same files as a list.
    element("div", { class: "files", "aria-hidden": "true" }, files.map(fileColumn)),
  );
}

function fileColumn(file: number): HTMLElement {
  const { path, lineCount, lines } = report.files[file]!;
  const joinPoints = joinPointsByFile.get(file) ?? [];
  // By the square root, or one long file would flatten all the others.
  const height = Math.max(MIN_HEIGHT, Math.round(scale.height * Math.sqrt(lineCount / longest)));
  const slots = Math.floor(height / scale.stripe);
  const bySlot = groupBy(joinPoints, ({ line }) => [Math.floor(((line - 1) / lineCount) * slots)]);
  const stripes = [...bySlot].flatMap(([slot, inSlot]) =>
    stripe(slot * scale.stripe, new Set(inSlot.flatMap(aspectsAt))),
  );
  const column = shape("svg", { width: scale.width, height }, stripes);
  const title = `${path}: ${counted(joinPoints.length, "join point")}`;
  return lines
    ? element("a", { href: fileAddress(file), tabindex: -1, title }, column)
    : element("span", { title }, column);
}

/** The stripe for an advised line. Where several aspects apply, they share its width. */
function stripe(y: number, aspects: ReadonlySet<number>): SVGElement[] {
  const width = scale.width / aspects.size;
  return [...aspects]
    .sort((a, b) => a - b)
    .map((aspect, index) =>
      shape("rect", { x: index * width, y, width, height: scale.stripe, class: hueOf(aspect), "data-aspect": aspect }),
    );
}
