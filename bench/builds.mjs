// What weaving adds to a build. Run all of it, or pick groups: node bench/builds.mjs zod-7 watch-7
import { fileURLToPath } from "node:url";
import { editsBySize, editsToEffect, incrementalEdits, watchedEdits, watchedEditsWithLinks } from "./builds/edits.mjs";
import { carriedAwaits, componentBuilds } from "./builds/front-ends.mjs";
import { classicBuilds, largeBuild, nativeBuild } from "./builds/full-builds.mjs";
import { outputSizes } from "./builds/output-size.mjs";
import { growthOfRules, rulesOnEffect } from "./builds/rules.mjs";
import { parsing, secondStart } from "./builds/running.mjs";
import { moreAdvice, moreAspects, moreFiles } from "./builds/scaling.mjs";
import { editorAnswers, warmJest } from "./builds/tools.mjs";

const groups = {
  "zod-5": () => classicBuilds("5.9", 1),
  "zod-6": () => classicBuilds("6", 2),
  "zod-7": nativeBuild,
  "effect-7": largeBuild,
  register: secondStart,
  parsing,
  "size-5": () => outputSizes("5.9"),
  "size-7": () => outputSizes("7"),
  "watch-6": () => watchedEdits("6"),
  "watch-7": () => watchedEdits("7"),
  "watch-links": watchedEditsWithLinks,
  "watch-effect": editsToEffect,
  "watch-size": editsBySize,
  incremental: incrementalEdits,
  jest: warmJest,
  "editor-6": () => editorAnswers("6"),
  "editor-7": () => editorAnswers("7"),
  files: moreFiles,
  advice: moreAdvice,
  aspects: moreAspects,
  awaits: carriedAwaits,
  components: componentBuilds,
  "rules-effect": rulesOnEffect,
  "rules-size": growthOfRules,
};

/** Yields `{ case, figure, baseline, ratio, target }` for each comparison in the groups whose names are wanted. */
export async function* measureBuilds(isWanted = () => true) {
  for (const [name, measure] of Object.entries(groups)) if (isWanted(name)) yield* measure();
}

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(groups, name));
  if (unknown !== undefined) {
    console.error(`"${unknown}" is not a group. Choose from: ${Object.keys(groups).join(", ")}.`);
    process.exit(2);
  }
  for await (const row of measureBuilds((name) => names.length === 0 || names.includes(name))) {
    const verdict = row.target ? `, ${row.ratio <= row.target ? "within" : "OVER"} ${row.target} ×` : "";
    console.log(`${row.case}: ${row.figure} (${row.baseline}), ${row.ratio.toFixed(2)} ×${verdict}`);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await main(process.argv.slice(2));
