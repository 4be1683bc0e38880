// The pieces that several views show.
import type { IntroductionData, JoinPointData, Place, ProblemData } from "../data.js";
import { adviceAddress, fileAddress } from "./address.js";
import { append, element, type Child } from "./dom.js";
import { aspectsAt, groupBy, joinPointsByAdvice, placeText, report } from "./report.js";

/** The number of `hue-N` classes in the style sheets. */
const HUES = 8;
const PAGE_SIZE = 100;

export function hueOf(aspect: number): string {
  return `hue-${aspect % HUES}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function dot(aspect: number): HTMLElement {
  return element("span", `dot ${hueOf(aspect)}`);
}

export function heading(title: Child, ...details: Child[]): HTMLElement {
  return element("div", "heading", element("h1", { tabindex: -1 }, title), element("p", "muted", details));
}

/** For an address from an earlier report. */
export function goneView(name: string, reason = "It may have been renamed, moved or removed."): HTMLElement {
  return heading(
    `${name} is not in this report`,
    `${reason} `,
    element("a", { href: "#overview" }, "Go to the overview"),
  );
}

export function section(title: string, ...content: Child[]): HTMLElement {
  return element("section", { "aria-label": title }, element("h2", "", title), content);
}

export function placeLink(place: Place, label: Child = placeText(place)): HTMLElement {
  return element("a", { href: fileAddress(place.file, place.line) }, label);
}

export function adviceLink(index: number): HTMLElement {
  const { aspect, kind, name } = report.advice[index]!;
  const attributes = { href: adviceAddress(index), class: `chip ${hueOf(aspect)}` };
  return element("a", attributes, element("span", "kind", kind), " ", name);
}

/** A dot and a number of join points for each aspect. */
export function tally(joinPoints: readonly JoinPointData[]): HTMLElement {
  const groups = [...groupBy(joinPoints, aspectsAt)].sort(([a], [b]) => a - b);
  const counts = groups.map(([aspect, { length }]) => {
    const label = `${report.aspects[aspect]!.name}: ${counted(length, "join point")}`;
    const attributes = { "data-aspect": aspect, role: "img", "aria-label": label, title: label };
    return element("span", attributes, dot(aspect), length.toLocaleString("en"));
  });
  return element("span", "tally", counts);
}

/** Shows a long list a page at a time. */
export function pagedList<T>(items: readonly T[], row: (item: T) => HTMLElement): HTMLElement {
  const list = element("ul", "rows");
  const more = element("button", { type: "button", class: "more" });
  const showMore = (): void => {
    const shown = list.childElementCount;
    // Each page doubles the list, so that the end of any list is a few presses away.
    append(list, items.slice(shown, Math.max(PAGE_SIZE, shown * 2)).map(row));
    more.textContent = `Show more (${(items.length - list.childElementCount).toLocaleString("en")} left)`;
    more.hidden = list.childElementCount >= items.length;
    if (shown > 0) list.children[shown]?.querySelector("a")?.focus();
  };
  more.addEventListener("click", showMore);
  showMore();
  return element("div", "panel", list, more);
}

/** A section that lists the items, or nothing if there are none. */
export function listSection<T>(title: string, items: readonly T[], row: (item: T) => HTMLElement): Child {
  return items.length > 0 && section(title, pagedList(items, row));
}

export function row(main: Child, aside: Child): HTMLElement {
  return element("li", "row", element("span", "main", main), element("span", "aside", aside));
}

export function joinPointRow(joinPoint: JoinPointData, note?: Child): HTMLElement {
  return row([placeLink(joinPoint, element("code", "", joinPoint.signature)), note], placeText(joinPoint));
}

export function adviceRow(index: number): HTMLElement {
  const { aspect, pointcut, markers } = report.advice[index]!;
  const count = joinPointsByAdvice.get(index)?.length ?? 0;
  const isSuspect = count === 0 && !report.aspects[aspect]!.isFromLibrary;
  return element(
    "li",
    "row advice",
    element("span", "", adviceLink(index)),
    element("code", "main", markers.length > 0 && [element("strong", "", markers.join(" ")), " "], pointcut),
    element("span", isSuspect ? "aside idle" : "aside", count > 0 ? counted(count, "join point") : nowhere(aspect)),
  );
}

/** What to say of an aspect or its advice that has no join point. */
export function nowhere(aspect: number): string {
  return report.aspects[aspect]!.isFromLibrary ? "not used" : "applies nowhere";
}

export function introductionRow(introduction: IntroductionData): HTMLElement {
  const { name, mixin, members, targets } = introduction;
  const classes = targets.map((target, index) => [index > 0 && ", ", placeLink(target, target.name)]);
  const gives = ` gives the members of ${mixin} (${members.join(", ")}) to `;
  return row(
    [placeLink(introduction, name), gives, classes.length > 0 ? classes : "no class"],
    placeText(introduction),
  );
}

export function runtimeTestTag(): HTMLElement {
  return element("span", { class: "tag", title: "A test at run time decides whether the advice runs" }, "runtime test");
}

export function problemBody({ severity, message, rule, notes }: ProblemData, link?: Child): HTMLElement {
  const title = [element("span", "severity", severity), element("strong", "", message), element("span", "tag", rule)];
  const parts = notes.map(({ text, place }) => (place ? placeLink(place, text) : text));
  const details = parts.length > 0 && element("pre", "", parts);
  return element("div", `problem ${severity}`, element("p", "", title), details, link);
}

export function problemRow(problem: ProblemData): HTMLElement {
  return element("li", "", problemBody(problem, placeLink(problem)));
}
