// What an aspect declares besides advice: its instances, precedence, build rules, introductions and annotations.
import { usesOf } from "../model/annotations.js";
import type { AspectSource, Directive, MemberSource, Text } from "../model/aspect-source.js";
import { parseDisjunction, parseTypePattern, parseWhole } from "../pointcut/parse.js";
import { parseDesignator } from "../pointcut/parse-designator.js";
import { parseType } from "../pointcut/parse-type.js";
import type { Scanner } from "../pointcut/scanner.js";
import { isAnything, type PointcutSyntax } from "../pointcut/syntax.js";
import {
  INSTANCE_OWNERS,
  type BuildRule,
  type ConfiguredAnnotation,
  type Introduction,
  type PerClause,
  type Pointcut,
  type PrecedenceList,
} from "./aspect.js";
import { directiveNamed, invalidAspect, lineageOf } from "./directives.js";
import {
  findDynamic,
  pickingJoinPoints,
  invalid,
  parsed,
  resolvePointcut,
  resolveSyntax,
  Unresolved,
  type Environment,
} from "./resolve.js";

/** Each function here throws {@link Unresolved}. */
export type EnvironmentFor = (owner: AspectSource, text: Text) => Environment;

function textOf(directive: Directive | undefined): Text | undefined {
  const [argument] = directive?.arguments ?? [];
  return argument?.kind === "string" && argument.value.trim() !== "" ? argument : undefined;
}

/** `@Aspect("perthis(P)")`, which sub-aspects inherit. */
export function perClauseOf(aspect: AspectSource, environmentFor: EnvironmentFor): PerClause | undefined {
  const owner = lineageOf(aspect).find((source) => textOf(directiveNamed(source, "Aspect")));
  const text = owner && textOf(directiveNamed(owner, "Aspect"));
  if (!owner || !text) return undefined;
  const environment = environmentFor(owner, text);
  const { kind, syntax } = parsed(text, parseWhole(text.value, parsePerClause, environment.lookUp.has));
  if (aspect.needsArguments) {
    const problem = `${aspect.declaration.name} is made once for each ${INSTANCE_OWNERS[kind]}, so its constructor can take no arguments`;
    throw new Unresolved([invalidAspect(text.location, problem, "Give the parameters defaults, or remove them.")]);
  }
  return { kind, pointcut: pickingJoinPoints(resolveSyntax(syntax, environment)) };
}

function parsePerClause(scanner: Scanner): { kind: PerClause["kind"]; syntax: PointcutSyntax } {
  const kinds = Object.keys(INSTANCE_OWNERS) as PerClause["kind"][];
  const kind = kinds.find((word) => scanner.peekWord() === word);
  if (!kind) scanner.failExpecting(`one of ${kinds.join(", ")}`, "For one instance in all, write @Aspect().");
  const start = scanner.next;
  scanner.eat(kind);
  if (kind === "pertypewithin") return { kind, syntax: parseDesignator(scanner, "within", start, parseDisjunction) };
  scanner.expect("(");
  const syntax = parseDisjunction(scanner);
  scanner.expect(")");
  return { kind, syntax };
}

export function precedenceListOf(owner: AspectSource, directive: Directive): PrecedenceList | undefined {
  const text = textOf(directive);
  if (!text) return undefined;
  const patterns = parsed(
    text,
    parseWhole(text.value, (scanner) => {
      const all = [parseType(scanner)];
      while (scanner.eat(",")) all.push(parseType(scanner));
      return all;
    }),
  );
  const [, second] = patterns.filter(isAnything);
  if (second)
    throw invalid(
      text,
      second,
      'a precedence list can have only one "*"',
      "It stands for every aspect that is not listed.",
    );
  return { patterns, text, scope: owner.scope };
}

export function buildRuleOf(
  owner: AspectSource,
  field: MemberSource,
  directive: Directive,
  environmentFor: EnvironmentFor,
): BuildRule | undefined {
  const text = textOf(directive);
  if (!text) return undefined;
  const { initializer, member } = field;
  if (initializer?.kind !== "string") {
    const fix = `Write: static readonly ${member.name} = "what is wrong, and what to do instead";`;
    throw new Unresolved([
      invalidAspect(directive.location, `@${directive.name} needs a constant string as its field's value`, fix),
    ]);
  }
  const pointcut = staticPointcutOf(directive, environmentFor(owner, text));
  const severity = directive.name === "DeclareError" ? "error" : "warning";
  return {
    name: `${owner.declaration.name}.${member.name}`,
    severity,
    message: initializer.value,
    location: directive.location,
    pointcut,
  };
}

/** `owner` declares the field, and `aspect` has it, by inheritance or as its own. */
export function declaredAnnotationOf(
  aspect: AspectSource,
  owner: AspectSource,
  { member }: MemberSource,
  directive: Directive,
  environmentFor: EnvironmentFor,
): ConfiguredAnnotation | undefined {
  const text = textOf(directive);
  if (!text) return undefined;
  const { location } = directive;
  const composition = member.asDecorator?.composition;
  if (!composition || composition.isFunction || !member.modifiers.includes("static")) {
    const fix = `Write: static readonly ${member.name} = Retry({ attempts: 3 });`;
    throw new Unresolved([
      invalidAspect(location, "@DeclareAnnotation needs a static field whose value is a marker", fix),
    ]);
  }
  const home = aspect.library ? aspect.library.export?.specifier : aspect.unit;
  return {
    name: `${owner.declaration.name}.${member.name}`,
    location,
    pointcut: pickingJoinPoints(staticPointcutOf(directive, environmentFor(owner, text))),
    uses: composition.parts.flatMap((part) => usesOf(part, location)).map((use) => ({ ...use, home })),
  };
}

function staticPointcutOf({ name }: Directive, environment: Environment): Pointcut {
  const pointcut = resolvePointcut(environment);
  const dynamic = findDynamic(pointcut);
  if (!dynamic) return pointcut;
  const problem = `@${name} cannot use a test that only the running program can make`;
  throw invalid(dynamic.text, dynamic.syntax, problem, "Use within() or withincode() instead.");
}

export function introductionOf(
  owner: AspectSource,
  field: MemberSource,
  directive: Directive,
): Introduction | undefined {
  const text = textOf(directive);
  const mixin = directive.arguments?.[1];
  if (!text || mixin?.kind !== "class") return undefined;
  const pattern = parsed(text, parseTypePattern(text.value));
  const { source } = mixin;
  const all = lineageOf(source).flatMap(({ members }) =>
    members.filter(({ member }) => !member.modifiers.includes("static")),
  );
  const reject = (problem: string, fix: string): never => {
    throw new Unresolved([invalidAspect(mixin.location, `the mixin ${source.declaration.name} ${problem}`, fix)]);
  };
  if (!source.isTopLevel) reject("cannot be imported", "Declare it with a name at the top level of its file.");
  if (source.needsArguments) reject("needs constructor arguments", "Give its fields initialisers instead.");
  for (const { member, isMethod } of all) {
    const isAccessor = member.modifiers.includes("get") || member.modifiers.includes("set");
    if (/^[#[]/.test(member.name))
      reject(
        `has a member ${member.name} that no other class can be given`,
        'Give it a plain name, with "private" if need be.',
      );
    if (member.isFunction && !isMethod && !isAccessor)
      reject(`has a function in the field ${member.name}, whose "this" would be wrong`, "Make it a method.");
  }
  const name = `${owner.declaration.name}.${field.member.name}`;
  return {
    name,
    location: directive.location,
    field: field.member,
    pattern,
    scope: owner.scope,
    mixin: source,
    members: all.filter(({ member }) => !member.isTypeOnly),
  };
}
