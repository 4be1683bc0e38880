// `node --import aspect-weaver/register src/main.ts`

// Bun takes Node's loader hooks, and never calls them.
if (process.versions.bun) await import("./bun/plugin.js");
else await (await import("./load-time/start.js")).start();

export {};
