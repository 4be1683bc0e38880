// A watcher for a host that has none that could be told what to watch.
import { watch } from "chokidar";
import { describeFailure } from "../diagnostics/fault.js";
import type { ProjectService } from "./project-service.js";

/** Chokidar drops a change that comes within 50 ms of another to the same file, so this waits for longer. */
const SETTLE_MS = 60;

export interface Following {
  /** The folders to watch in any case. */
  readonly folders?: readonly string[];
  readonly ignores?: (name: string) => boolean;
  /** Whether the watcher keeps the process alive. */
  readonly persistent: boolean;
}

/** Refreshes the service after each change, and then calls `update`. It also does so once the watcher is up. */
export function followChanges(
  service: ProjectService,
  update: () => void,
  following: Following,
): { close(): Promise<void> } {
  const { folders = [], ignores = () => false, persistent } = following;
  const ignored = (name: string): boolean => /[\\/]node_modules$/.test(name) || ignores(name);
  const watched = new Set<string>();
  const freshPlaces = (): string[] => {
    const list = service.watchList();
    const fresh = [...folders, ...list.folders, ...list.files].filter((place) => !watched.has(place));
    for (const place of fresh) watched.add(place);
    return fresh;
  };
  let timer: NodeJS.Timeout | undefined;
  const run = (): void => {
    try {
      service.refresh();
      update();
      watcher.add(freshPlaces());
    } catch (error) {
      console.error(describeFailure(error));
    }
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(run, SETTLE_MS).unref();
  };
  const watcher = watch(freshPlaces(), { ignored, persistent, ignoreInitial: true, ignorePermissionErrors: true })
    .on("all", schedule)
    .on("ready", schedule)
    .on("error", (error) => console.error(`aspect-weaver: ${(error as Error).message}`));
  return { close: () => (clearTimeout(timer), watcher.close()) };
}
