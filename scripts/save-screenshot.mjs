// The manual's pictures go into the package, whose size is limited. With a palette they take about 40% of the space.
// sharp comes with Next.js, so first run `npm ci --prefix test/tools`.
import { createRequire } from "node:module";
import path from "node:path";
import { checkout, tools } from "../test/support/scratch.mjs";

const sharp = createRequire(path.join(tools, "package.json"))("sharp");

/** Writes a picture of a Playwright page to `docs/`. */
export async function saveScreenshot(page, name) {
  await sharp(await page.screenshot({ animations: "disabled" }))
    .png({ palette: true, dither: 0 })
    .toFile(path.join(checkout, "docs", name));
}
