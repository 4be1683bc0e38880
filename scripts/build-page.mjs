// Bundles the report's script and styles, which `aspect-weaver report` copies into each page that it writes.
import { buildSync } from "esbuild";

buildSync({
  entryPoints: [
    { in: "transformer/review/report/page/main.ts", out: "page" },
    { in: "transformer/review/report/page/main.css", out: "page" },
  ],
  outdir: "dist/transformer/review/report",
  bundle: true,
  target: "es2022",
  logLevel: "warning",
});
