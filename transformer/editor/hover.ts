// What `explain` and `match` would print for the place under the cursor.
import { MarkupKind, type Hover } from "vscode-languageserver/node";
import type { Pointcut } from "../aspects/aspect.js";
import { childrenOf } from "../aspects/bindings.js";
import { counted } from "../diagnostics/counts.js";
import { least } from "../least.js";
import { testNote } from "../lint/weave-info.js";
import { distanceAt } from "../lint/why/index.js";
import { aspectCodeIn } from "../lint/why/obstacles.js";
import { outcomeOf, type Plan } from "../match/plan/plan.js";
import type { Text } from "../model/aspect-source.js";
import type { Shadow } from "../model/model.js";
import type { Weaving } from "../pipeline.js";
import { NO_COLORS } from "../review/formats/colors.js";
import { explainAdvice, explainShadow, shadowLine } from "../review/inspect/explanation.js";
import { picksUses, pointcutOrMistake, shadowsMatching, whyNoMatch } from "../review/inspect/try-pointcut.js";
import { adviceAt, adviceIn, everywhere, pointcutAt, shadowsAt, type Cursor } from "./cursor.js";

const MOST_LINES = 30;

/** Plain text, so that no name of the user's is read as Markdown. */
export function hoverAt(cursor: Cursor): Hover | null {
  const lines = blocksAt(cursor).flatMap((block, index) => (index > 0 ? ["", ...block] : block));
  if (lines.length === 0) return null;
  const rest = lines.length > MOST_LINES ? [`and ${counted(lines.length - MOST_LINES, "more line")}`] : [];
  return { contents: { kind: MarkupKind.PlainText, value: [...lines.slice(0, MOST_LINES), ...rest].join("\n") } };
}

function blocksAt(cursor: Cursor): string[][] {
  const advice = everywhere(cursor, adviceAt(cursor));
  const applying = advice.filter(([plan, each]) => outcomeOf(plan, each).applied.length > 0);
  if (advice.length > 0)
    return (applying.length > 0 ? applying : advice.slice(-1)).map(([plan, each]) =>
      explainAdvice(plan, each, NO_COLORS),
    );
  const pointcut = pointcutAt(cursor);
  if (pointcut) return matchesOf(cursor.weaving.whole(), pointcut.text);
  const { plan, shadows } = shadowsAt(cursor);
  return shadows.flatMap((shadow) => explanationAt(plan, shadow));
}

function explanationAt(plan: Plan, shadow: Shadow): string[][] {
  const isAdvised = plan.shadows.some((each) => each.shadow === shadow && each.advice.length > 0);
  if (isAdvised) return [explainShadow(plan, shadow, NO_COLORS, [])];
  const nearest = aspectCodeIn(plan)(shadow)
    ? undefined
    : least(adviceIn(plan), (advice) => distanceAt(plan, advice, shadow));
  return nearest ? [explainShadow(plan, shadow, NO_COLORS, [nearest])] : [];
}

/** For a pointcut that is no advice's own. One with a mistake has a diagnostic instead. */
function matchesOf(weaving: Weaving, text: Text): string[][] {
  const { plan } = weaving;
  const pointcut = inUse(plan, text) ?? pointcutOrMistake(weaving, text.value);
  if (typeof pointcut === "string") return [];
  const lines = shadowsMatching(plan, pointcut).map(
    ({ shadow, residue }) => `  ${shadowLine(shadow, NO_COLORS)}${testNote(residue)}`,
  );
  const noun = picksUses(pointcut) ? "place" : "join point";
  const summary = `Matches ${counted(lines.length, noun)}:`;
  return [lines.length > 0 ? [summary, ...lines] : [`No ${noun} matches.`, ...whyNoMatch(plan, pointcut)]];
}

/** Where advice or a rule uses the text, its names and bindings have been worked out already. */
function inUse({ aspects }: Plan, { location }: Text): Pointcut | undefined {
  const pending = aspects.flatMap(({ advice, rules }) => [...advice, ...rules].map(({ pointcut }) => pointcut));
  for (const pointcut of pending) {
    const written = pointcut.text.location;
    if (written.fileName === location.fileName && written.start === location.start) return pointcut;
    pending.push(...childrenOf(pointcut));
  }
  return undefined;
}
