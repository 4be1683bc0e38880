// What `lint` does about `weaver.baseline`. The projects that share a config share their baseline too.
import { existsSync } from "node:fs";
import path from "node:path";
import {
  pathInBaseline,
  printBaseline,
  type Baseline,
  type BaselineKey,
  type Counts,
} from "../../transformer/config/baseline.js";
import { counted } from "../../transformer/diagnostics/counts.js";
import type { Diagnostic } from "../../transformer/diagnostics/levels.js";
import { countsOf } from "../../transformer/lint/build-rules/violations.js";
import { relativePath } from "../../transformer/paths.js";
import type { Weaving } from "../../transformer/pipeline.js";
import { isIncomplete } from "../../transformer/review/lock/locks.js";
import { writeOutput } from "../write-output.js";

/** One baseline, and what the projects that have been read say of it. */
interface Review {
  readonly baseline: Baseline;
  readonly found: Map<string, number>;
  readonly compiled: Set<string>;
  readonly inputs: string[];
  hasRules: boolean;
  isIncomplete: boolean;
  /** A rule names something that does not exist, so its matches may be missing only for a typo. */
  hasUnknownName: boolean;
}

export class Baselines {
  private readonly reviews = new Map<string, Review>();

  /** `inputs` are the files that the project is made from. */
  add(weaving: Weaving, inputs: readonly string[]): void {
    const { plan, config } = weaving;
    const { baseline } = config;
    const review = this.reviews.get(baseline.fileName) ?? emptyReview(baseline);
    this.reviews.set(baseline.fileName, review);
    // A file that two projects compile has the same matches in both.
    for (const [key, count] of countsOf(plan, baseline))
      review.found.set(key, Math.max(count, review.found.get(key) ?? 0));
    for (const { fileName } of plan.project.units) review.compiled.add(pathInBaseline(baseline, fileName));
    for (const name of inputs) if (name !== baseline.fileName) review.inputs.push(name);
    review.hasRules ||= plan.aspects.some(({ rules }) => rules.length > 0);
    review.isIncomplete ||= isIncomplete(weaving);
    review.hasUnknownName ||= weaving.diagnostics.some(({ rule }) => rule === "unknownNameInRule");
  }

  tellOfSlack(): void {
    for (const review of this.reviews.values()) {
      const { baseline } = review;
      const now = countsAfterUpdate(review);
      const slack = sum([...baseline.counts].map(([key, count]) => Math.max(0, count - (now.get(key) ?? 0))));
      if (slack === 0 || review.isIncomplete || review.hasUnknownName || baseline.unusable) continue;
      console.error(
        `${shownName(baseline)} can shrink by ${counted(slack, "place")}. Run: aspect-weaver lint --update-baseline`,
      );
    }
  }

  /**
   * Replaces a damaged baseline, but not one that a later version wrote. `isPartial` says that there may be projects
   * which have not been read. Gives the test for the diagnostics that still hold.
   */
  update(isPartial: boolean): (diagnostic: Diagnostic, baseline: Baseline) => boolean {
    const settled = new Set(
      [...this.reviews].flatMap(([fileName, review]) => (write(review, isPartial) ? fileName : [])),
    );
    return ({ rule, buildRule }, { fileName }) => !settled.has(fileName) || (!buildRule && rule !== "invalidBaseline");
  }
}

function emptyReview(baseline: Baseline): Review {
  return {
    baseline,
    found: new Map(),
    compiled: new Set(),
    inputs: [],
    hasRules: false,
    isIncomplete: false,
    hasUnknownName: false,
  };
}

/** The entries for the files of other projects stay, as long as those files exist. */
function countsAfterUpdate({ baseline, found, compiled }: Review): Counts {
  const ofOthers = [...baseline.counts].filter(([key]) => {
    const [, file] = JSON.parse(key) as BaselineKey;
    return !compiled.has(file) && existsSync(path.join(baseline.fileName, "..", file));
  });
  return new Map([...ofOthers, ...found]);
}

/** False if the baseline is not up to date afterwards. */
function write(review: Review, isPartial: boolean): boolean {
  const { baseline } = review;
  const name = shownName(baseline);
  if (baseline.unusable?.kind === "newer") return false;
  if (review.isIncomplete || (baseline.unusable && isPartial)) {
    const cause = review.isIncomplete
      ? "because of the errors"
      : "because other projects share it. Run the command in its folder, without -p";
    console.error(`${name} was not written, ${cause}.`);
    return false;
  }
  const counts = countsAfterUpdate(review);
  const text = printBaseline(counts);
  if (baseline.text === undefined && !review.hasRules)
    console.error(`${name} was not written, as no build rule applies.`);
  else if (baseline.text !== undefined && !baseline.unusable && text === printBaseline(baseline.counts))
    console.error(`${name} is up to date.`);
  else {
    writeOutput(baseline.fileName, text, review.inputs);
    console.error(`Wrote ${name}: ${counted(sum([...counts.values()]), "place")}.`);
  }
  return true;
}

function shownName({ fileName }: Baseline): string {
  return relativePath(process.cwd(), fileName);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
