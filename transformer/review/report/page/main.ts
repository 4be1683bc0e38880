// The frame of the page. The address's fragment names the view, so links, Back and bookmarks all work.
import { addressOf, currentAddress } from "./address.js";
import { adviceView } from "./advice-view.js";
import { element, type Child } from "./dom.js";
import { fileView } from "./file-view.js";
import { folderView } from "./folder-view.js";
import { overview } from "./overview.js";
import { goneView } from "./parts.js";
import { searchView } from "./search-view.js";
import { earlierVisit, startVisit, type Visit } from "./visits.js";

const views = new Map<string, (parameters: URLSearchParams) => Child>([
  ["", overview],
  ["overview", overview],
  ["advice", adviceView],
  ["file", fileView],
  ["folder", folderView],
  ["search", (parameters) => (parameters.get("q")?.trim() ? searchView(parameters.get("q")!.trim()) : overview())],
]);

const search = element("input", {
  type: "search",
  placeholder: "Search advice, join points and source",
  "aria-label": "Search",
  "aria-keyshortcuts": "/",
  spellcheck: "false",
});
const status = element("p", { role: "status", class: "unseen" });
const main = element("main", "");

/** In the bar, which stays in sight. */
const fileName = element("span", "file-name");
let shown: Visit | undefined;

function visitAnew(): Visit {
  const { view, parameters } = currentAddress();
  const content = views.get(view)?.(parameters) ?? goneView("That page");
  return startVisit(element("div", "", content));
}

function show(visit: Visit): void {
  if (shown && shown !== visit) shown.scrollY = scrollY;
  shown = visit;
  main.replaceChildren(visit.content);
  const title = main.querySelector("h1")!.textContent;
  document.title = `${title} · Weaving report`;
  fileName.textContent = main.querySelector(".source") ? title : "";
  scrollTo(0, visit.scrollY);
}

/** Shows the view. The keyboard focus goes to where it was left, or else to the requested line or the heading. */
function navigate(): void {
  search.value = currentAddress().parameters.get("q") ?? "";
  const earlier = earlierVisit();
  show(earlier ?? visitAnew());
  const target = document.getElementById("target");
  if (!earlier) target?.scrollIntoView({ block: "center" });
  (earlier?.focused ?? target ?? main.querySelector("h1"))?.focus({ preventScroll: true });
}

/** A search is one step in the history, however many keys it takes. */
function onSearchInput(): void {
  const address = addressOf("search", { q: search.value });
  if (currentAddress().view === "search") history.replaceState(history.state, "", address);
  else history.pushState(null, "", address);
  show(visitAnew());
  status.textContent = main.querySelector("h1")!.textContent;
}

function onKey(event: KeyboardEvent): void {
  const isSearching = event.target === search;
  if (event.key === "/" && !isSearching && !event.ctrlKey && !event.metaKey) {
    search.focus();
    search.select();
  } else if (isSearching && (event.key === "Enter" || event.key === "ArrowDown")) {
    main.querySelector("a")?.focus();
  } else return;
  event.preventDefault();
}

const home = element("a", { href: "#overview", class: "home" }, element("strong", "", "Weaving report"));
const searchBox = element("div", { role: "search" }, search, element("kbd", { "aria-hidden": "true" }, "/"), status);
document.body.append(element("header", "", element("div", "bar", home, fileName, searchBox)), main);
history.scrollRestoration = "manual";
search.addEventListener("input", onSearchInput);
addEventListener("keydown", onKey);
addEventListener("hashchange", navigate);
navigate();
