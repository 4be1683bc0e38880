// Keeps each view as the reader left it, for Back and Forward. The elements themselves are kept, and with them what was
// chosen, opened or shown in full.

export interface Visit {
  readonly content: HTMLElement;
  scrollY: number;
  focused: HTMLElement | undefined;
}

const MAX_VISITS = 50;

/** By the state of the history's entry. */
const visits = new Map<unknown, Visit>();

export function earlierVisit(): Visit | undefined {
  return visits.get(history.state);
}

/** Makes `content` the view of the history's current entry. */
export function startVisit(content: HTMLElement): Visit {
  const visit: Visit = { content, scrollY: 0, focused: undefined };
  content.addEventListener("focusin", ({ target }) => (visit.focused = target as HTMLElement));
  // Not a counter, since the history outlives a reload.
  if (history.state === null) history.replaceState(Math.random(), "");
  visits.set(history.state, visit);
  if (visits.size > MAX_VISITS) visits.delete(visits.keys().next().value);
  return visit;
}
