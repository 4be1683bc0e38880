// Weaves calls and reads, keeping receivers, short circuits and the order of evaluation.
//
//   f(x)         =>  call(self, void 0, f, x)
//   g().m(x)     =>  call(self, t = g(), value(t).m, x)
//   a?.m(x).c    =>  ifPresent(t = a, value)?.(call(self, t, t.m, x)).c
//   a.m().m()... =>  then(t = FIRST_LINKS, then)(t = NEXT_LINKS, value)(LAST_LINKS)
//
// A short circuit stays a `?.`, so that coverage tools count the same branches as in the unwoven code.
//
// `call` is the function that runs the advice (stand-ins.ts). `t` is a variable of the file's, and `value` returns its
// argument and empties `t` (temporary.ts). A link is one `.name`, `[key]` or `(...)` of a chain.
import type { AdvisedShadow } from "../../match/plan/plan.js";
import type { Scheduler } from "../../model/pauses.js";
import type { AccessShape, Chain, Expression, Link } from "../../model/shapes.js";
import { at, block, copy, hole, js, list, member, operand, type Code } from "../code/code.js";
import { edit, type Edit } from "../code/edits.js";
import { atShadow } from "../code/faults.js";
import { NOTHING } from "../code/frame.js";
import { accessStandIn, callStandIn, keyArguments, selfAt } from "../advice/stand-ins.js";
import { released, releaser, taken, temporary } from "./temporary.js";
import type { WovenModule } from "../module/woven-module.js";

/** Each woven link is a call around the last, and compilers and engines overflow their stacks on deep nesting. */
const LINKS_PER_STEP = 16;

type MemberLink = Link & { kind: "member" };
type CallLink = Exclude<Link, MemberLink>;

interface Operand {
  readonly code: Code;
  /** Code that gives the same value straight afterwards, if there is any. */
  readonly again: Code | undefined;
}

/** Code that must run before the rest of a chain. If it `isOptional` and gives null or undefined, the rest is skipped. */
interface Step {
  readonly code: Code;
  readonly isOptional: boolean;
}

export interface ChainShadow {
  readonly advised: AdvisedShadow;
  readonly chain: Chain;
  /** The end of the link that is the shadow. */
  readonly end: number;
}

/** Why a link is rewritten. */
interface LinkWork {
  readonly advised?: AdvisedShadow | undefined;
  readonly scheduler?: Scheduler | undefined;
}

/** There are `schedulers` only where flows are carried. */
export function weaveChains(
  module: WovenModule,
  shadows: readonly ChainShadow[],
  schedulers: readonly Scheduler[] = [],
): Edit[] {
  const pending = new Map<number, LinkWork>(shadows.map(({ advised, end }) => [end, { advised }]));
  const places: (Omit<ChainShadow, "advised"> & LinkWork)[] = [...shadows];
  for (const scheduler of schedulers) {
    if (scheduler.place.kind !== "chain") continue;
    const { chain } = scheduler.place;
    const { end } = chain.span;
    pending.set(end, { ...pending.get(end), scheduler });
    places.push({ chain, end });
  }
  const take = ({ end }: Link): LinkWork => {
    const work = pending.get(end);
    pending.delete(end);
    return work ?? {};
  };
  // The outermost comes first, and weaves the shadows among its links along with its own.
  const outermostFirst = places.toSorted((a, b) => b.chain.span.end - a.chain.span.end);
  const starts = new Set<number>();
  return outermostFirst.flatMap(({ advised, chain, end }) => {
    if (!pending.has(end)) return [];
    const isOutermost = !starts.has(chain.span.start);
    starts.add(chain.span.start);
    const weave = (): Edit =>
      edit("expression", chain.span, lowered(module, extended(chain, pending), take, isOutermost));
    return advised ? atShadow(advised, weave) : weave();
  });
}

/** A long chain is taken apart down to its first shadow, so that it can be woven in steps. */
function extended(top: Chain, pending: ReadonlyMap<number, unknown>): Chain {
  const parts: Chain[] = [];
  for (let part: Chain | undefined = top; part; part = part.inner()) parts.push(part);
  const lowest = parts.findLastIndex(({ links }) => links.some(({ end }) => pending.has(end)));
  if (lowest < LINKS_PER_STEP) return top;
  const inOrder = parts.slice(0, lowest + 1).reverse();
  return { ...top, base: inOrder[0]!.base, links: inOrder.flatMap(({ links }) => links) };
}

function lowered(module: WovenModule, chain: Chain, take: (link: Link) => LinkWork, isOutermost: boolean): Code {
  const { base, links } = chain;
  const temp = (): string => temporary(module);
  const steps: Step[] = [];
  let value: Operand =
    base === "super"
      ? { code: "super", again: "super" }
      : {
          code: base.isAnonymous ? operand(base) : hole(base),
          again: canReadTwice(module, base) ? copy(base) : undefined,
        };
  for (let index = 0, step = 1; index < links.length; index++, step++) {
    const [link, next] = [links[index]!, links[index + 1]];
    const { advised, scheduler } = take(link);
    if (link.isOptional || step % LINKS_PER_STEP === 0) {
      steps.push({ code: js`${temp()} = ${value.code}`, isOptional: link.isOptional });
      value = { code: temp(), again: temp() };
    }
    const method = link.kind === "member" && next && next.kind !== "member" ? { link: next, ...take(next) } : undefined;
    let code: Code;
    if (link.kind !== "member") {
      const shape = advised?.shadow.shape;
      const isHidden = shape?.kind === "call" && shape.hasHiddenReceiver && base !== "super";
      // The call keeps its spelling, so that it gets whatever receiver the compiler gives it.
      const args = isHidden ? module.name("args") : "";
      const callee = isHidden
        ? js`(...${args}) => ${link.isOptional ? copy(base) : hole(base)}(...${args})`
        : value.code;
      code = advised ? invocation(module, link, advised, NOTHING, callee) : js`${value.code}${suffix(link)}`;
    } else if (
      !method ||
      (!advised && !method.advised && !method.scheduler && !method.link.isOptional && !link.endsShortCircuit)
    ) {
      code = js`${module.carrying.scheduler(scheduler, read(module, link, advised, value.code))}${method ? suffix(method.link) : ""}`;
    } else {
      const target = value.code === "super" ? "this" : value.again ? value.code : js`${temp()} = ${value.code}`;
      const callee = read(module, link, advised, value.again ?? taken(module));
      const [receiver, fn] = parked(module, steps, link, method.link, [target, callee]);
      code = invocation(module, method.link, method.advised, receiver, module.carrying.scheduler(method.scheduler, fn));
    }
    if (method) index++;
    value = { code, again: undefined };
  }
  // The last link's call comes first in the woven text. A breakpoint on the chain's first line needs code before it.
  const needsStart = isOutermost && module.unit.text.slice(chain.span.start, links.at(-1)!.position).includes("\n");
  const plain = needsStart ? started(module, value.code) : value.code;
  const whole = steps.length > 0 ? afterSteps(module, steps, value.code) : plain;
  return chain.isConstructed ? js`(${whole})` : whole;
}

function started(module: WovenModule, value: Code): Code {
  return js`${module.declare("chain", "chain", (name) => js`function ${name}(value) ${block(["return value;"])}`)}(${value})`;
}

/** A name that the file does not declare is a property of the global object, and may be a getter. */
function canReadTwice({ unit }: WovenModule, { isSimple, start, end }: Expression): boolean {
  const name = isSimple ? unit.text.slice(start, end) : undefined;
  return name !== undefined && (name === "this" || unit.module.mayShadow(name));
}

/**
 * The receiver and the method, where a test comes between reading the method and calling it. Reading may run a
 * getter, so the receiver waits in an array instead of in `t`. Adds to the steps, or uses them up.
 */
function parked(
  module: WovenModule,
  steps: Step[],
  link: MemberLink,
  call: CallLink,
  both: [Code, Code],
): [Code, Code] {
  if (!call.isOptional && !link.endsShortCircuit) return both;
  const temp = temporary(module);
  const array = js`[${list(both)}]`;
  const isSkippable = link.endsShortCircuit && steps.length > 0;
  const pair = js`(${temp} = ${isSkippable ? js`${afterSteps(module, steps.splice(0), array)} ?? []` : array})`;
  if (call.isOptional) steps.push({ code: js`${pair}[1]`, isOptional: true });
  return [js`${call.isOptional ? temp : pair}[0]`, js`${taken(module)}[1]`];
}

/** Each step is an argument of a function that gives back the function for the next one. */
function afterSteps(module: WovenModule, steps: readonly Step[], value: Code): Code {
  const callees = [...steps.map((step) => functionFor(module, step)), releaser(module)];
  const calls = steps.map(
    ({ code, isOptional }, index) => js`(${code}, ${callees[index + 1]!})${isOptional ? "?." : ""}`,
  );
  return js`${callees[0]!}${calls}(${value})`;
}

function functionFor(module: WovenModule, { isOptional }: Step): string {
  const word = isOptional ? "ifPresent" : "then";
  const result = isOptional ? js`value == null ? ${released(module, NOTHING)} : next` : "next";
  return module.declare(word, word, (name) => js`function ${name}(value, next) ${block([js`return ${result};`])}`);
}

function suffix(link: CallLink): Code {
  return link.kind === "call" ? js`${at(link.position)}(${list(link.arguments.map(hole))})` : hole(link.template);
}

function read(module: WovenModule, link: MemberLink, advised: AdvisedShadow | undefined, object: Code): Code {
  const { key } = link;
  const here = at(link.position);
  if (!advised) return js`${object}${here}${typeof key === "string" ? member(key) : js`[${hole(key)}]`}`;
  const standIn = accessStandIn(module, advised, advised.shadow.shape as AccessShape);
  return js`${here}${standIn}(${list([selfAt(advised), object, ...keyArguments(key, "read")])})`;
}

function invocation(
  module: WovenModule,
  link: CallLink,
  advised: AdvisedShadow | undefined,
  target: Code,
  callee: Code,
): Code {
  const parts = (): string =>
    module.declare("parts", "parts", (name) => js`function ${name}(...parts) ${block(["return parts;"])}`);
  const args = link.kind === "call" ? link.arguments.map(hole) : [js`...${parts()}${hole(link.template)}`];
  const here = at(link.position);
  if (advised) return js`${here}${callStandIn(module, advised)}(${list([selfAt(advised), target, callee, ...args])})`;
  const body = block([`return ${module.global("Reflect")}.apply(callee, target, args);`]);
  const build = (name: string): Code => js`function ${name}(target, callee, ...args) ${body}`;
  const invoke = module.declare(`invoke ${link.end}`, "_aw_invoke", build, link.position);
  return js`${here}${invoke}(${list([target, callee, ...args])})`;
}
