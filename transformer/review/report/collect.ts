// The plans of one project or several as the page's data.
import path from "node:path";
import { annotationTypeOf } from "../../aspects/annotation-types.js";
import type { Advice, Aspect } from "../../aspects/aspect.js";
import type { Diagnostic } from "../../diagnostics/levels.js";
import { linesOf } from "../../lines.js";
import { describeShadow } from "../../match/search/describe.js";
import { introducedNames } from "../../match/plan/introductions.js";
import type { Plan } from "../../match/plan/plan.js";
import type { Location } from "../../model/model.js";
import { relativePath } from "../../paths.js";
import { sourceText } from "../formats/sources.js";
import { runningOrder } from "../inspect/running-order.js";
import { keyOfAdvice, shadowsWithAdvice } from "../inspect/shadows.js";
import type { FileData, NotePart, Place, ReportData } from "./data.js";
import { mentionsIn } from "./mentions.js";

type ItemOf<Name extends keyof ReportData> = ReportData[Name][number];

/** Items in the order in which their keys first came. */
class Indexed<Item> {
  readonly items: Item[] = [];
  private readonly indexes = new Map<string, number>();

  /** Gives the index. With `replaces`, the item takes the place of an earlier one. */
  add(key: string, item: () => Item, replaces = false): number {
    const index = this.indexes.get(key) ?? this.items.length;
    if (replaces || !this.indexes.has(key)) this.items[index] = item();
    this.indexes.set(key, index);
    return index;
  }
}

export class Report {
  private readonly texts = new Map<string, string>();
  private readonly files = new Indexed<string>();
  private readonly shown = new Set<string>();
  private readonly aspects = new Indexed<ItemOf<"aspects">>();
  private readonly advice = new Indexed<ItemOf<"advice">>();
  private readonly problems = new Indexed<ItemOf<"problems">>();
  private readonly introductions: ItemOf<"introductions">[] = [];
  private readonly joinPoints: ItemOf<"joinPoints">[] = [];

  /** Paths start at `root`. */
  constructor(private readonly root: string) {}

  add(plan: Plan, diagnostics: readonly Diagnostic[]): void {
    // A file that is in several projects is woven by the first.
    const fresh = new Set(plan.project.units.filter(({ fileName }) => !this.texts.has(fileName)));
    for (const { fileName, text } of fresh) {
      this.texts.set(fileName, text);
      this.files.add(fileName, () => fileName);
    }
    const indexes = new Map(plan.aspects.flatMap((aspect) => this.addAspect(plan, aspect)));
    for (const { introduction, targets } of plan.introductions) {
      this.introductions.push({
        name: introduction.name,
        mixin: introduction.mixin.declaration.name,
        members: introducedNames(introduction),
        targets: targets.map(({ name, location }) => ({ name, ...this.placeOf(location) })),
        ...this.placeOf(introduction.location),
      });
    }
    for (const advised of shadowsWithAdvice(plan).filter(({ shadow }) => fresh.has(shadow.unit))) {
      const steps = runningOrder(advised).map(({ applied }) => ({
        advice: applied && indexes.get(applied.advice),
        hasRuntimeTest: applied && applied.residue.kind !== "always" ? true : undefined,
      }));
      this.joinPoints.push({
        signature: describeShadow(advised.shadow),
        steps,
        ...this.placeOf(advised.shadow.location),
      });
    }
    this.addProblems(diagnostics, plan.project.root);
  }

  /** The paths in the notes start at `projectRoot`. */
  addProblems(diagnostics: readonly Diagnostic[], projectRoot = this.root): void {
    for (const { severity, rule, buildRule, message, notes, location } of diagnostics) {
      const key = JSON.stringify([location.fileName, location.start, message, notes]);
      this.problems.add(key, () => ({
        severity,
        rule: buildRule ?? rule,
        message,
        notes: this.partsOf(notes.join("\n"), projectRoot),
        ...this.placeOf(location),
      }));
    }
  }

  data(): ReportData {
    return {
      title: path.basename(this.root),
      aspects: this.aspects.items,
      advice: this.advice.items,
      introductions: this.introductions,
      files: this.files.items.map((fileName) => this.fileData(fileName)),
      joinPoints: this.joinPoints,
      problems: this.problems.items,
    };
  }

  /** An aspect package of the workspace is shown by its sources, and not by the declarations that the others see. */
  private addAspect(plan: Plan, { name, declaration, advice }: Aspect): [Advice, number][] {
    const { origin, location } = declaration;
    const isSource = origin.unit !== undefined;
    const home = isSource ? (plan.project.packageName ?? plan.project.root) : origin.packages[0];
    const sameNamed = plan.aspects.filter((other) => other.name === name).length;
    const key = JSON.stringify([home, name, sameNamed > 1 && location.fileName]);
    const aspect = this.aspects.add(
      key,
      () => ({ name, isFromLibrary: !isSource, ...this.placeOf(location) }),
      isSource,
    );
    return advice.map((each) => {
      const { kind, text } = each;
      const data = (): ItemOf<"advice"> => ({
        aspect,
        name: each.name,
        kind,
        pointcut: text.value,
        markers: markersBoundBy(each),
        ...this.placeOf(each.location),
      });
      return [each, this.advice.add(key + keyOfAdvice(plan, each), data, isSource)];
    });
  }

  private partsOf(notes: string, projectRoot: string): NotePart[] {
    const fileAt = (written: string): string | undefined => {
      const fileName = path.posix.join(projectRoot, written);
      return this.texts.has(fileName) ? fileName : undefined;
    };
    const parts: NotePart[] = [];
    let done = 0;
    for (const mention of mentionsIn(notes, fileAt)) {
      parts.push({ text: notes.slice(done, mention.start) });
      parts.push({ text: notes.slice(mention.start, mention.end), place: this.placeOf(mention) });
      done = mention.end;
    }
    return done < notes.length ? [...parts, { text: notes.slice(done) }] : parts;
  }

  private placeOf({ fileName, line }: Pick<Location, "fileName" | "line">): Place {
    this.shown.add(fileName);
    return { file: this.files.add(fileName, () => fileName), line };
  }

  /** A report gets passed around, so it includes the text of only those files that something points into. */
  private fileData(fileName: string): FileData {
    const text = this.texts.get(fileName) ?? sourceText({ units: [] }, fileName) ?? "";
    const lines = linesOf(text.replace(/\r?\n$/, ""));
    return {
      path: relativePath(this.root, fileName),
      lineCount: lines.length,
      isCompiled: this.texts.has(fileName),
      lines: this.shown.has(fileName) ? lines : undefined,
    };
  }
}

function markersBoundBy({ parameters }: Advice): string[] {
  return parameters.flatMap((parameter) => {
    const marker = parameter === "joinPoint" ? undefined : annotationTypeOf(parameter.type)?.decorator;
    return marker ? `@${marker.name}` : [];
  });
}
