// What Vue's own plugin needs, besides the woven text of a component.
import type { Plugin, ViteDevServer } from "vite";
import { tracedThrough } from "../../rewrite/apply/source-maps.js";
import type { WovenText } from "../shared/served-file.js";

type Loaded = { readonly code: string; readonly map?: object | null } | null | undefined;
type Load = (this: unknown, id: string, options?: object) => Loaded | Promise<Loaded>;

export class VueComponents {
  private readonly woven = new Map<string, { readonly map: object | undefined; readonly added: string }>();
  server: ViteDevServer | undefined;

  /**
   * `added` is the code that weaving adds. Vue compares a component's texts on the disk, and after an edit to the template
   * alone it keeps the old script. But that edit can give another function advice.
   */
  note(fileName: string, woven: WovenText | undefined, added: string): void {
    if (!fileName.endsWith(".vue")) return;
    if ((this.woven.get(fileName)?.added ?? added) !== added) this.reload(fileName);
    this.woven.set(fileName, { map: woven?.map, added });
  }

  /** For a component whose weaving has changed. */
  reload(fileName: string): void {
    if (fileName.endsWith(".vue")) this.server?.ws.send({ type: "full-reload" });
  }

  /** In a build, Vue makes the script a module of its own, with a map that leads only as far as the woven text. */
  async loadScript(context: unknown, plugins: readonly Plugin[], id: string, options?: object): Promise<Loaded> {
    const weaving = /\?vue&type=script/.test(id) ? this.woven.get(id.replace(/\?.*/s, ""))?.map : undefined;
    const hook = weaving && plugins.find(({ name }) => name === "vite:vue")?.load;
    if (!hook) return undefined;
    const loaded = await (("handler" in hook ? hook.handler : hook) as Load).call(context, id, options);
    return loaded?.map ? { ...loaded, map: tracedThrough(loaded.map, weaving) } : loaded;
  }
}
