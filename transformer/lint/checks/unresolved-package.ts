// Where the compiler cannot find this package, no decorator is seen as an aspect's. `lint` and the bundlers report no type
// errors, so they would pass with no rule checked and no advice applied.
import { finding, type Finding } from "../../diagnostics/rules.js";
import type { Plan } from "../../match/plan/plan.js";
import { searchedUnits } from "../../match/search/search.js";
import { PACKAGE } from "../../model/plain-types.js";

export function unresolvedPackage({ project }: Plan): Finding[] {
  const problem = `the compiler cannot find ${PACKAGE}, so the aspects and rules in this file would have no effect`;
  return searchedUnits(project)
    .flatMap((unit) => unit.unresolvedPackage?.() ?? [])
    .map((location) => finding("invalidAspect", location, [problem], [`Install ${PACKAGE} in this project.`]));
}
