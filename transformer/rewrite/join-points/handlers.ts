import type { AdvisedShadow } from "../../match/plan/plan.js";
import type { HandlerShape, Statements } from "../../model/shapes.js";
import { at, block, hole, js, type Code } from "../code/code.js";
import { emptyStandIn } from "./construction.js";
import { edit, type Edit } from "../code/edits.js";
import { NOTHING } from "../code/frame.js";
import { selfAt } from "../advice/stand-ins.js";
import type { WovenModule } from "../module/woven-module.js";

/** `catch ({ code }) { BODY }  =>  catch (caught) { advise(self, void 0, caught); let { code } = caught; { BODY } }` */
export function weaveHandler(module: WovenModule, advised: AdvisedShadow, shape: HandlerShape, resumes: boolean): Edit {
  const resumption = resumes ? module.carrying.resumption() : [];
  const kept = (parts: readonly Statements[]): Code[] => parts.flatMap((part) => module.carrying.statements(part));
  const { binding, attempt, recovery, cleanup } = shape;
  const caught = typeof binding === "string" ? binding : module.name("caught");
  const advice = `${emptyStandIn(module, advised, "catch")}(${selfAt(advised)}, ${NOTHING}, ${caught});`;
  const rest =
    typeof binding === "object" ? [js`let ${hole(binding)} = ${caught};`, block(kept(recovery))] : kept(recovery);
  const end = cleanup ? js` finally ${block([...resumption, ...kept(cleanup)])}` : "";
  return edit(
    "statement",
    shape.span,
    js`try ${block(kept(attempt))} ${at(advised.shadow.location.start)}catch (${caught}) ${block([...resumption, advice, ...rest])}${end}`,
  );
}
