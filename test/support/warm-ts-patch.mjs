// ts-patch patches a compiler on first use, under a lock for which a parallel test would not wait long enough.
import { Scratch, toolchains } from "./scratch.mjs";

export async function mochaGlobalSetup() {
  for (const typescript of Object.keys(toolchains).filter((version) => "ts-patch" in toolchains[version])) {
    const { status, output } = await new Scratch({ typescript }).tspc("--version");
    if (status !== 0) throw new Error(`ts-patch does not run on TypeScript ${typescript}:\n${output}`);
  }
}
