// `aspect-weaver/vite`, which also serves Vitest.
import path from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { DecoratorLowering } from "../../compilers/lower-decorators.js";
import { usingCompiler } from "../../diagnostics/fault.js";
import { PACKAGE } from "../../model/plain-types.js";
import { realName } from "../../project/finding/solution.js";
import { startForHost } from "../../project/finding/tsconfig.js";
import { checkComponent, PLUGIN_NAME, sourceOf, weaveModule, type Reporter } from "../shared/bundler-module.js";
import { ShownNotices } from "../shared/messages.js";
import { reportExternalModules, reportUnserved } from "../shared/missed-dependencies.js";
import { ProjectService } from "../shared/project-service.js";
import type { ProjectOptions } from "../shared/public-types.js";
import { addedCodeOf, type WovenText } from "../shared/served-file.js";
import type { MapUse } from "../../rewrite/apply/edited-text.js";
import { followServer } from "./server.js";
import { mapSvelteOnce } from "./svelte.js";
import { VueComponents } from "./vue.js";

type DefineCacheKey = (generator: (module: { id: string }) => string | undefined) => void;

/** The second is the name before Vitest 5. */
type VitestContext = Partial<
  Record<"defineCacheKeyGenerator" | "experimental_defineCacheKeyGenerator", DefineCacheKey>
>;

/** Such an import gives code that starts a worker. The file's own code comes later, under another name. */
const WORKER_STUB = /[?&](?:shared)?worker(?:&|$)/;

/** A filter spares Rolldown a call from its own threads into JavaScript for each module. */
const MAY_HAVE_DECORATORS = { id: /\.[cm]?[jt]sx?(?:[?#]|$)/, code: "@" };

/** What Vue or Svelte makes of a component that has come through as a whole. */
const PART_OF_COMPONENT = /\.(?:vue\?vue|svelte\?svelte)&type=/;

interface VitestConfig {
  readonly coverage?: { readonly enabled?: boolean };
  readonly server?: { readonly deps?: { readonly inline?: unknown } };
}

/** The plugin for Vite and Vitest. */
function weaver(options: ProjectOptions = {}): Plugin[] {
  const host = new ViteHost(options);
  return [...host.transforms(), { name: `${PLUGIN_NAME}:project`, ...host.lifecycle() }];
}

/** Vite 8 uses Oxc for that, and earlier versions esbuild. */
function stripsTypesItself({ oxc, esbuild }: { readonly oxc?: unknown; readonly esbuild?: unknown }): boolean {
  return (oxc ?? esbuild) !== false;
}

function emitsMaps({ build }: Pick<ResolvedConfig, "build">): boolean {
  return Boolean(build.sourcemap) || [build.rollupOptions.output].flat().some((output) => output?.sourcemap);
}

class ViteHost {
  // Set once the config is resolved, which is before any other hook but `config`.
  private config!: ResolvedConfig;
  private service!: ProjectService;
  private decorators!: DecoratorLowering;
  private readonly served = new Map<string, string>();
  private readonly wovenComponents = new Set<string>();
  private readonly vue = new VueComponents();
  /** Neither a second environment nor an unrelated edit repeats a warning. */
  private readonly shown = new ShownNotices();

  constructor(private readonly options: ProjectOptions) {}

  /**
   * One plugin weaves before the types are stripped, and another compiles the decorators that are left afterwards.
   * Vite strips types ahead of all ordinary plugins. One that does so in its place, such as unplugin-swc, may be listed
   * anywhere among them, and must get the decorators as they were written.
   */
  transforms(): Plugin[] {
    const weave = this.weave.bind(this);
    const loadScript = (context: unknown, id: string, options?: object): Promise<unknown> =>
      this.vue.loadScript(context, this.config.plugins, id, options);
    const lower = (code: string, id: string): ReturnType<DecoratorLowering["lower"]> => {
      const fileName = sourceOf(this.service, id);
      return fileName ? usingCompiler(() => this.decorators.lower(code, fileName)) : undefined;
    };
    return [
      {
        name: `${PLUGIN_NAME}:vue-maps`,
        enforce: "pre",
        applyToEnvironment: () => this.mapUse() !== "none",
        load: {
          filter: { id: /\?vue&type=script/ },
          handler(id, options) {
            return loadScript(this, id, options) as Promise<string | undefined>;
          },
        },
      },
      {
        name: PLUGIN_NAME,
        enforce: "pre",
        transform: {
          order: "pre",
          filter: { id: { exclude: PART_OF_COMPONENT } },
          handler(code, id) {
            return weave(code, id, this);
          },
        },
      },
      {
        name: `${PLUGIN_NAME}:decorators`,
        transform: {
          filter: MAY_HAVE_DECORATORS,
          handler: (code, id) => (stripsTypesItself(this.config) ? lower(code, id) : undefined),
        },
      },
      {
        name: `${PLUGIN_NAME}:late-decorators`,
        enforce: "post",
        transform: {
          filter: MAY_HAVE_DECORATORS,
          handler: (code, id) => (stripsTypesItself(this.config) ? undefined : lower(code, id)),
        },
      },
    ];
  }

  lifecycle(): Partial<Plugin> & { configureVitest: (context: VitestContext) => void } {
    const startBuild = this.startBuild.bind(this);
    const endBuild = (context: Parameters<typeof reportExternalModules>[1]): void => {
      if (this.config.command === "build") reportExternalModules(this.service, context);
    };
    return {
      config: () => ({
        // The optimiser scans unwoven sources. It would find the runtime only later, and reload the page.
        optimizeDeps: { exclude: [PACKAGE] },
        // A worker is bundled apart, with none of the page's plugins.
        worker: { plugins: () => this.transforms() },
      }),
      configResolved: (config) => this.open(config),
      configureServer: (server) => {
        const { logger } = this.config;
        const report = (): void => {
          this.shown.showNew(this.service.snapshot.notices, (notice) => logger.warn(notice));
          for (const error of this.service.snapshot.errors) logger.error(error);
        };
        report();
        this.checkServedDependencies();
        this.vue.server = server;
        followServer(server, this.service, this.served, report, (fileName) => this.vue.reload(fileName));
      },
      configureVitest: (context) =>
        (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(({ id }) => {
          const fileName = this.fileOf(id);
          return fileName && this.stamp(fileName) + this.mapUse();
        }),
      buildStart() {
        startBuild(this);
      },
      buildEnd() {
        endBuild(this);
      },
      shouldTransformCachedModule: ({ id }: { id: string }) => {
        const fileName = this.fileOf(id);
        return fileName && this.served.get(path.normalize(fileName)) !== this.service.cacheKey(fileName)
          ? true
          : undefined;
      },
      closeBundle: () => void (this.config.build.watch || this.close()),
      closeWatcher: () => this.close(),
    } as ReturnType<ViteHost["lifecycle"]>;
  }

  private open(config: ResolvedConfig): void {
    this.config = config;
    mapSvelteOnce(config.plugins, (id) => this.wovenComponents.has(id));
    const tsconfig = startForHost(config.root, this.options.project);
    // The config is resolved again for each environment, and when the server restarts.
    if (this.service?.tsconfig === tsconfig) return this.service.refresh();
    this.service = new ProjectService(tsconfig, this.options);
    this.decorators = new DecoratorLowering(this.service.root);
  }

  private checkServedDependencies(): void {
    const { logger, optimizeDeps, test } = this.config as ResolvedConfig & { test?: VitestConfig };
    if (process.env.VITEST) reportUnserved(this.service, logger, "test.server.deps.inline", test?.server?.deps?.inline);
    else reportUnserved(this.service, logger, "optimizeDeps.exclude", optimizeDeps.exclude);
  }

  private startBuild(context: Reporter & { addWatchFile(name: string): void }): void {
    const { service, config } = this;
    if (config.command !== "build") return;
    service.refresh();
    if (config.build.watch) {
      const { files, folders } = service.watchList(path.resolve(config.root, config.build.outDir));
      for (const name of [...files, ...folders]) context.addWatchFile(name);
    }
    const { notices, errors } = service.snapshot;
    this.shown.showNew(notices, (notice) => context.warn(notice));
    if (errors.length > 0) context.error(errors.join("\n"));
  }

  /** The parts that a framework makes of a component have a query after its name. */
  private fileOf(id: string): string | undefined {
    return this.service.isComponent(id) ? id : sourceOf(this.service, id);
  }

  private weave(code: string, id: string, reporter: Reporter): WovenText | { code: string; map: null } | undefined {
    const isComponent = this.service.isComponent(id, code);
    if (!isComponent && !this.service.isComponent(id.replace(/\?.*/s, ""))) checkComponent(this.service, id, reporter);
    const fileName = isComponent ? id : sourceOf(this.service, id);
    if (!fileName || WORKER_STUB.test(id)) return undefined;
    try {
      const use = this.mapUse();
      const woven = weaveModule(this.service, fileName, code, reporter, use);
      if (isComponent) this.noteComponent(fileName, woven);
      return woven && use === "none" ? { code: woven.code, map: null } : woven;
    } finally {
      if (!this.isSingleBuild()) this.stamp(fileName);
    }
  }

  private noteComponent(fileName: string, woven: WovenText | undefined): void {
    if (woven) this.wovenComponents.add(fileName);
    else this.wovenComponents.delete(fileName);
    // A server always has maps. A build without them has no use for what is noted.
    if (this.mapUse() === "none") return;
    this.vue.note(fileName, woven, woven ? addedCodeOf(this.service.snapshot.files.get(realName(fileName))!) : "");
  }

  /** No later build will ask whether a file's weaving has changed. */
  private isSingleBuild(): boolean {
    return this.config.command === "build" && !this.config.build.watch;
  }

  private mapUse(): MapUse {
    const { config } = this;
    const builds = [config, ...Object.values(config.environments ?? {})];
    if (config.command === "build" && !builds.some(emitsMaps)) return "none";
    return (this.config as { test?: VitestConfig }).test?.coverage?.enabled ? "instrumenting" : "all";
  }

  private stamp(fileName: string): string {
    const stamp = this.service.cacheKey(fileName);
    const key = path.normalize(fileName);
    // In a server, another environment may still hold the file with the older stamp.
    if (this.config.command === "build" || !this.served.has(key)) this.served.set(key, stamp);
    return stamp;
  }

  private close(): void {
    this.service.close();
    this.decorators.close();
  }
}

export = weaver;
