// The table of a file's join points, as `jp.signature` and `jp.location` report them.
import { derived } from "../lazy.js";
import { describeShadow, parameterTypesOf } from "../match/describe.js";
import type { AdvisedShadow } from "../match/plan.js";
import { usesReadThroughJoinPoint } from "./annotation-notes.js";
import { block, js, list, literal, type Code } from "./code.js";
import { qualifiedNameOf } from "./lean-advice.js";
import type { WovenModule } from "./woven-module.js";

const tableOf = derived((module: WovenModule) => {
  const rows: Code[] = [];
  const indexes = new Map<AdvisedShadow, number>();
  const cache = module.variable("sites");
  // `rows` is filled in later, and only read when the file is finished.
  const table = js`${module.runtime("sites")}(${literal(module.unit.path)}, [${{ kind: "indent" }}${rows}${{ kind: "dedent" }}\n])`;
  const getter = module.declare(
    "site",
    "site",
    (name) => js`function ${name}(index) ${block([js`return (${cache} ??= ${table})[index];`])}`,
  );
  return { rows, indexes, getter };
});

export function siteOf(module: WovenModule, advised: AdvisedShadow): string {
  const { rows, indexes, getter } = tableOf(module);
  if (!indexes.has(advised)) {
    indexes.set(advised, rows.length);
    rows.push(js`\n[${rowOf(advised)}],`);
  }
  return `${getter}(${indexes.get(advised)})`;
}

function rowOf(advised: AdvisedShadow): Code {
  const { kind, location, member, signature } = advised.shadow;
  const form = signature.forms[0]!;
  const cells = [
    kind,
    describeShadow(advised.shadow),
    location.line,
    location.column,
    member.name,
    signature.declaringType.name,
    qualifiedNameOf(advised.shadow),
    member.modifiers,
    form.parameters.map(({ name }) => name),
    parameterTypesOf(form),
    form.returnType.text,
    ...usesReadThroughJoinPoint(advised).map(({ key }) => key),
  ];
  return list(cells.map(literal));
}
