// Svelte's plugin merges the maps of earlier plugins into its own, and Vite then applies them a second time. For a woven
// component that leads nowhere, so there the plugin is given no earlier map.
import type { Plugin } from "vite";

export function mapSvelteOnce(plugins: readonly Plugin[], isWoven: (id: string) => boolean): void {
  const hook = plugins.find(({ name }) => name === "vite-plugin-svelte:compile")?.transform;
  if (typeof hook !== "object") return;
  const { handler } = hook;
  hook.handler = function (code, id, options) {
    return handler.call(isWoven(id) ? withoutEarlierMap(this) : this, code, id, options);
  };
}

function withoutEarlierMap<Context extends object>(context: Context): Context {
  return new Proxy(context, {
    get(_, key) {
      if (key === "getCombinedSourcemap") return () => undefined;
      const value: unknown = Reflect.get(context, key);
      return typeof value === "function" ? (value.bind(context) as unknown) : value;
    },
  });
}
