// Keeps a running Vite or Vitest server up to date. Vite knows only that a changed file is stale; an aspect's edit
// also makes other files stale, which may never have imported it.
import path from "node:path";
import type { ViteDevServer } from "vite";
import { whenSettled } from "../../project/changes/settle.js";
import type { ProjectService } from "../shared/project-service.js";
import { COMPONENT } from "../shared/served-file.js";

/** `served` has a hash of the edits with which each file was first transformed. `report` runs after each weaving. */
export function followServer(
  server: ViteDevServer,
  service: ProjectService,
  served: Map<string, string>,
  report: () => void,
  onRewoven: (fileName: string) => void,
): void {
  let configFiles = new Set<string>();
  const watch = (): void => {
    const { files, folders } = service.watchList();
    const isOutside = (name: string): boolean => !name.startsWith(path.normalize(`${server.config.root}/`));
    server.watcher.add([...files, ...folders].filter(isOutside));
    configFiles = new Set(service.snapshot.configFiles.map((name) => path.normalize(name)));
  };
  const update = (): void => {
    report();
    watch();
    for (const [fileName, stamp] of served) {
      if (stamp === service.cacheKey(fileName)) continue;
      served.delete(fileName);
      // As if it had been saved: Vite reloads it, and Vitest runs its tests again.
      server.watcher.emit("change", fileName);
      onRewoven(fileName);
    }
  };
  const updating = whenSettled(() => {
    try {
      update();
    } catch (error) {
      server.config.logger.error(String(error), { error: error as Error });
    }
  });
  watch();
  // Unlike "change", this event is not set off by `update`.
  server.watcher.on("all", (_, fileName) => {
    // Vite reloads this file by itself.
    served.delete(fileName);
    if (!service.concerns(fileName) && !COMPONENT.test(fileName) && !configFiles.has(fileName)) return;
    service.refresh();
    updating.restart();
  });
}
