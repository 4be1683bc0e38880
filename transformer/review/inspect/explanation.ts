// What `explain` prints.
import { instanceOwnerOf, type Advice } from "../../aspects/aspect.js";
import { counted } from "../../diagnostics/counts.js";
import { onOneLine } from "../../diagnostics/plain-format.js";
import { textOfNote } from "../../diagnostics/rules.js";
import { evidenceAt } from "../../lint/why/evidence.js";
import { testNote } from "../../lint/weave-info.js";
import { whyNotAt, whyNowhere } from "../../lint/why/index.js";
import { describeShadow } from "../../match/search/describe.js";
import { introducedNames, type Introduced } from "../../match/plan/introductions.js";
import { outcomeOf, type Entry, type Plan } from "../../match/plan/plan.js";
import type { Shadow } from "../../model/model.js";
import { printPointcut, printType } from "../../pointcut/print.js";
import type { Colors } from "../formats/colors.js";
import { clickable } from "../formats/terminal.js";
import { runningOrder, type Step } from "./running-order.js";
import { matchesOf } from "./shadows.js";

/** `src/login.ts:12:3  execution(Login.check(user: User): boolean)` */
export function shadowLine(shadow: Shadow, colors: Colors): string {
  const { location } = shadow;
  const note = shadow.obstacle && !shadow.use ? " [cannot be woven]" : "";
  return `${colors.cyan(`${clickable(location)}:${location.column}`)}  ${onOneLine(describeShadow(shadow))}${note}`;
}

/** `among` is the advice of which to say why it does not apply. */
export function explainShadow(
  plan: Plan,
  shadow: Shadow,
  colors: Colors,
  among = plan.aspects.flatMap((aspect) => aspect.advice),
): string[] {
  const planned = plan.shadows.find((candidate) => candidate.shadow === shadow);
  const advised = planned?.advice.length ? planned : undefined;
  const applied = new Set(advised?.advice.map(({ advice }) => advice));
  const others = among.filter((advice) => !applied.has(advice));
  const steps = advised ? runningOrder(advised).map((step, index) => stepLine(step, index + 1, colors)) : [];
  const reasons = others.flatMap((advice) => [
    adviceLabel(advice, colors),
    ...indented(whyNotAt(plan, advice, shadow).map(onOneLine)),
  ]);
  const evidence = [...applied].flatMap(({ name, pointcut }) =>
    evidenceAt(plan.project, pointcut, shadow).map((sentence) => `${name}: ${sentence}`),
  );
  const configured = plan.project.configuredAnnotations?.get(shadow) ?? [];
  return [
    shadowLine(shadow, colors),
    ...(advised ? section("Runs in this order:", steps, colors) : ["", "  No advice runs here."]),
    ...section(
      "Annotated by the config:",
      configured.map(({ name, location }) => `@${name} (${clickable(location)})`),
      colors,
    ),
    ...section("Because:", evidence.map(onOneLine), colors),
    ...section("Starts here:", planned?.entries.map(entryLine) ?? [], colors),
    ...section("Does not apply:", reasons, colors),
  ];
}

function entryLine(entry: Entry): string {
  const what =
    entry.kind === "flow"
      ? `the flow of ${printPointcut(entry.flow.syntax)} (${clickable(entry.flow.text.location)})`
      : `the ${instanceOwnerOf(entry.aspect)}'s own instance of ${entry.aspect.name}`;
  return onOneLine(what) + testNote(entry.residue);
}

function stepLine({ applied, depth }: Step, number: number, colors: Colors): string {
  const what = applied ? adviceLabel(applied.advice, colors) + testNote(applied.residue) : "the join point itself";
  return `${"  ".repeat(depth)}${number}. ${what}${applied?.advice.kind === "around" ? ", and when it proceeds:" : ""}`;
}

export function explainAdvice(plan: Plan, advice: Advice, colors: Colors): string[] {
  const { applied, omitted } = outcomeOf(plan, advice);
  const places = matchesOf(plan, advice).map(({ shadow, residue }) => shadowLine(shadow, colors) + testNote(residue));
  const omissions = omitted.flatMap(({ shadow }) => [
    shadowLine(shadow, colors),
    ...indented(whyNotAt(plan, advice, shadow).map(onOneLine)),
  ]);
  const head = [adviceLabel(advice, colors), `  ${onOneLine(advice.text.value)}`];
  if (applied.length + omitted.length === 0)
    return [...head, ...section("Applies nowhere:", whyNowhere(plan, advice).map(textOfNote).map(onOneLine), colors)];
  return [
    ...head,
    ...section(`Applies at ${counted(applied.length, "join point")}:`, places, colors),
    ...section("Matches, but is not applied:", omissions, colors),
  ];
}

export function explainIntroduction({ introduction, targets }: Introduced, colors: Colors): string[] {
  const { name, location, pattern, mixin } = introduction;
  const classes = targets.map(
    (type) => `${colors.cyan(`${clickable(type.location)}:${type.location.column}`)}  ${onOneLine(type.name)}`,
  );
  return [
    `introduction ${colors.bold(onOneLine(name))} ${colors.dim(`(${clickable(location)})`)}`,
    `  ${onOneLine(printType(pattern))}`,
    ...section(`Gives the members of ${mixin.declaration.name}:`, introducedNames(introduction).map(onOneLine), colors),
    ...(classes.length > 0
      ? section("To these classes, and so to their subclasses:", classes, colors)
      : ["", "  No class matches."]),
  ];
}

/** `around Admins.letAdminsIn (src/admins.ts:6)` */
function adviceLabel({ kind, name, location }: Advice, colors: Colors): string {
  return `${kind} ${colors.bold(onOneLine(name))} ${colors.dim(`(${clickable(location)})`)}`;
}

export function section(title: string, lines: readonly string[], colors: Colors): string[] {
  return lines.length > 0 ? ["", ...indented([colors.bold(title), ...indented(lines)])] : [];
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
