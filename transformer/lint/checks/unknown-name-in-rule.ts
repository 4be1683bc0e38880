// A build rule is meant to match nothing, so one that names what does not exist would pass for ever.
// `invalidAbsoluteTypeName` covers the exact names of types and annotations, and this covers the other names.
//
//   Written                   Is reported if
//   Repo.find, Repo.find*     the type has no such member
//   call(Repo.find())         no overload has that number of parameters
//   *Controller               nothing matches, and a small change of spelling would
//   services..*               no folder, module or package has that name
//   "src/web/**", "pg"        no file or package matches. Under `!`, the folder before the wildcard will do.
import type { Aspect } from "../../aspects/aspect.js";
import { lineageOf } from "../../aspects/directives.js";
import { locationIn } from "../../aspects/excerpts.js";
import { suppressedBy } from "../../aspects/read.js";
import { finding, type Finding } from "../../diagnostics/rules.js";
import type { Plan } from "../../match/plan/plan.js";
import { namesInPointcut } from "../names/list.js";
import { unknownAmong, type PointcutName } from "../names/name.js";
import { isFromLibrary } from "./partial-misses/pointcut-uses.js";

const CHECKED: readonly PointcutName["kind"][] = ["typePattern", "path", "member", "used"];

const CORRECT_OR_SUPPRESS =
  'Correct it or remove it. If the rule is there to keep that name out of the project, put @SuppressWeaveWarnings("unknownNameInRule") on the aspect.';

export function unknownNameInRule({ rules, source }: Aspect, { project }: Plan): Finding[] {
  if (lineageOf(source).flatMap(suppressedBy).includes("unknownNameInRule")) return [];
  // A library's pointcut may well name what this project does not have.
  const isChecked = ({ kind, part }: PointcutName): boolean => CHECKED.includes(kind) && !isFromLibrary(project, part);
  return rules.flatMap((rule) =>
    unknownAmong(namesInPointcut(project, rule.pointcut).filter(isChecked)).map(
      ({ kind, part, range, problem, hint }) => {
        const otherwise =
          kind === "path" ? `A path starts at the folder of the tsconfig. ${CORRECT_OR_SUPPRESS}` : CORRECT_OR_SUPPRESS;
        return finding("unknownNameInRule", locationIn(part.text, range), [rule.name, problem], [hint ?? otherwise]);
      },
    ),
  );
}
