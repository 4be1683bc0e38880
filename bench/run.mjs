// Prints the benchmark as a Markdown table: node bench/run.mjs [calls] [markers] [footprint] [builds] [--only REGEX]
import os from "node:os";
import { parseArgs } from "node:util";

const groups = {
  calls: async () => (await import("./calls.mjs")).measureCalls,
  markers: async () => (await import("./markers.mjs")).measureMarkers,
  footprint: async () => (await import("./footprint.mjs")).measureFootprint,
  builds: async () => (await import("./builds.mjs")).measureBuilds,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", default: "" } },
});
const unknown = positionals.find((name) => !(name in groups));
if (unknown) throw new Error(`"${unknown}" is not one of: ${Object.keys(groups).join(", ")}`);
const isWanted = (name) => new RegExp(values.only, "i").test(name);

console.log(`Node ${process.versions.node}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}\n`);
console.log("| Case | Figure | Against | Ratio | Target |\n| --- | --- | --- | --- | --- |");
for (const group of positionals.length > 0 ? positionals : Object.keys(groups)) {
  const measure = await groups[group]();
  for await (const { case: name, figure, baseline, ratio, target } of measure(isWanted)) {
    const verdict = target === undefined ? "" : `${target}${ratio > target ? " (missed)" : ""}`;
    console.log(`| ${name} | ${figure} | ${baseline} | ${ratio.toFixed(2)} | ${verdict} |`);
  }
}
