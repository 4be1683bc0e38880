// Weaves calls and reads, keeping receivers, short circuits and the order of evaluation.
//
//   f(x)         =>  call(self, void 0, f, x)
//   g().m(x)     =>  call(self, t = g(), t.m, x)
//   a?.m(x)      =>  value((t = a) == null ? void 0 : call(self, t, t.m, x))
//   a?.m(x).c    =>  value((t = a) == null ? void 0 : [call(self, t, t.m, x)])?.[0].c
//
// One variable `t` serves the whole file, even in parameter lists and field initialisers, which have no room for a
// variable of their own. That is safe because no code of the user's runs between a write and its reads.
import type { AdvisedShadow } from "../match/plan.js";
import type { AccessShape, Chain, Link } from "../project/shapes.js";
import { block, copy, hole, joined, js, list, member, operand, type Code } from "./code.js";
import { edit, type Edit } from "./edits.js";
import { NOTHING } from "./frame.js";
import { accessStandIn, callStandIn, keyArguments, selfAt } from "./stand-ins.js";
import type { WovenModule } from "./woven-module.js";

type MemberLink = Link & { kind: "member" };
type CallLink = Exclude<Link, MemberLink>;

interface Operand {
  readonly code: Code;
  /** Code that gives the same value straight afterwards, if there is any. */
  readonly again: Code | undefined;
}

export interface ChainShadow {
  readonly advised: AdvisedShadow;
  readonly chain: Chain;
  /** The end of the link that is the shadow. */
  readonly end: number;
}

export function weaveChains(module: WovenModule, shadows: readonly ChainShadow[]): Edit[] {
  const pending = new Map(shadows.map(({ advised, end }) => [end, advised]));
  const take = ({ end }: Link): AdvisedShadow | undefined => {
    const advised = pending.get(end);
    pending.delete(end);
    return advised;
  };
  // The outermost comes first, and weaves the shadows among its links along with its own.
  const outermostFirst = shadows.toSorted((a, b) => b.chain.span.end - a.chain.span.end);
  return outermostFirst.flatMap(({ chain, end }) =>
    pending.has(end) ? edit("expression", chain.span, lowered(module, chain, take)) : [],
  );
}

function lowered(module: WovenModule, chain: Chain, take: (link: Link) => AdvisedShadow | undefined): Code {
  const { base, links } = chain;
  const temp = (): string => module.variable("t");
  const guards: Code[] = [];
  let value: Operand =
    base === "super"
      ? { code: "super", again: "super" }
      : { code: base.isAnonymous ? operand(base) : hole(base), again: base.isSimple ? copy(base) : undefined };
  for (let index = 0; index < links.length; index++) {
    const [link, next] = [links[index]!, links[index + 1]];
    const advised = take(link);
    if (link.isOptional) {
      guards.push(js`(${temp()} = ${value.code}) == null`);
      value = { code: temp(), again: temp() };
    }
    const method =
      link.kind === "member" && next && next.kind !== "member" ? { link: next, advised: take(next) } : undefined;
    let code: Code;
    if (link.kind !== "member") {
      code = advised ? invocation(module, link, advised, NOTHING, value.code) : js`${value.code}${suffix(link)}`;
    } else if (!method || (!advised && !method.advised && !method.link.isOptional)) {
      code = js`${read(module, link, advised, value.code)}${method ? suffix(method.link) : ""}`;
    } else {
      const target = value.code === "super" ? "this" : value.again ? value.code : js`${temp()} = ${value.code}`;
      const callee = read(module, link, advised, value.again ?? temp());
      // Reading the method may run a getter, so the receiver waits in the array instead of in `t`.
      if (method.link.isOptional) guards.push(js`(${temp()} = [${target}, ${callee}])[1] == null`);
      const [receiver, fn] = method.link.isOptional ? [`${temp()}[0]`, `${temp()}[1]`] : [target, callee];
      code = invocation(module, method.link, method.advised, receiver, fn);
    }
    if (method) index++;
    value = { code, again: undefined };
  }
  const whole = guards.length > 0 ? guarded(module, chain, guards, value.code) : value.code;
  return chain.isConstructed ? js`(${whole})` : whole;
}

/** Starts with a name, because after a line without a semicolon a parenthesis would make a call. */
function guarded(module: WovenModule, { isContinued }: Chain, guards: readonly Code[], value: Code): Code {
  const identity = module.declare(
    "value",
    "value",
    (name) => js`function ${name}(value) ${block([`${module.variable("t")} = ${NOTHING};`, "return value;"])}`,
  );
  const choice = js`${joined(guards, " || ")} ? ${NOTHING} : ${isContinued ? js`[${value}]` : value}`;
  return js`${identity}(${choice})${isContinued ? "?.[0]" : ""}`;
}

function suffix(link: CallLink): Code {
  return link.kind === "call" ? js`(${list(link.arguments.map(hole))})` : hole(link.template);
}

function read(module: WovenModule, { key }: MemberLink, advised: AdvisedShadow | undefined, object: Code): Code {
  if (!advised) return typeof key === "string" ? js`${object}${member(key)}` : js`${object}[${hole(key)}]`;
  const standIn = accessStandIn(module, advised, advised.shadow.shape as AccessShape);
  return js`${standIn}(${list([selfAt(advised), object, ...keyArguments(key, "read")])})`;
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
  if (advised) return js`${callStandIn(module, advised)}(${list([selfAt(advised), target, callee, ...args])})`;
  const body = block([`return ${module.global("Reflect")}.apply(callee, target, args);`]);
  const invoke = module.declare("invoke", "invoke", (name) => js`function ${name}(target, callee, ...args) ${body}`);
  return js`${invoke}(${list([target, callee, ...args])})`;
}
