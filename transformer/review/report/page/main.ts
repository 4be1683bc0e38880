// The frame of the page. The address's fragment names the view, so links, Back and bookmarks all work.
import { adviceView } from "./advice-view.js";
import { append, element, type Child } from "./dom.js";
import { fileView } from "./file-view.js";
import { folderView } from "./folder-view.js";
import { overview } from "./overview.js";
import { searchView } from "./search-view.js";

const SEARCH = "#search?";

const views = new Map<string, (index: number, line?: number) => Child>([
  ["advice", adviceView],
  ["file", fileView],
  ["folder", folderView],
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

function currentQuery(): string {
  const { hash } = location;
  return hash.startsWith(SEARCH) ? (new URLSearchParams(hash.slice(SEARCH.length)).get("q") ?? "") : "";
}

function currentView(): Child {
  const query = currentQuery().trim();
  if (query !== "") return searchView(query);
  const [, name = "", index, line = 0] = /^#(\w+)\/(\d+)(?:\/(\d+))?$/.exec(location.hash) ?? [];
  return views.get(name)?.(Number(index), Number(line)) ?? overview();
}

function render(): void {
  main.replaceChildren();
  append(main, currentView());
  document.title = `${main.querySelector("h1")!.textContent} · Weaving report`;
  scrollTo(0, 0);
}

/** Shows the view, and moves the keyboard focus to the requested line or else to the heading. */
function navigate(): void {
  search.value = currentQuery();
  render();
  const target = document.getElementById("target");
  target?.scrollIntoView({ block: "center" });
  (target ?? main.querySelector("h1"))?.focus({ preventScroll: true });
}

/** A search is one step in the history, however many keys it takes. */
function onSearchInput(): void {
  const address = SEARCH + new URLSearchParams({ q: search.value }).toString();
  if (location.hash.startsWith(SEARCH)) history.replaceState(undefined, "", address);
  else history.pushState(undefined, "", address);
  render();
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

const home = element("a", { href: "#", class: "home" }, element("strong", "", "Weaving report"));
const searchBox = element("div", { role: "search" }, search, element("kbd", { "aria-hidden": "true" }, "/"), status);
document.body.append(element("header", "", element("div", "bar", home, searchBox)), main);
search.addEventListener("input", onSearchInput);
addEventListener("keydown", onKey);
addEventListener("hashchange", navigate);
navigate();
