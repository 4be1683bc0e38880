// Weaves observing advice of all five kinds into the sources that rxjs and zod ship, and checks that they behave as
// they do unwoven, and that the advice ran.
//
//   node scripts/real-code.mjs [rxjs] [zod] [execution] [call] [everything] [--typescript VERSION]
import { parseArgs } from "node:util";
import { rxjs } from "./real-code/rxjs.mjs";
import { zod } from "./real-code/zod.mjs";

const libraries = { rxjs, zod };
const pointcuts = {
  execution: "execution(* *(..)) || callback(* *(..))",
  call: "call(* *(..))",
  everything:
    "execution(* *(..)) || callback(* *(..)) || call(* *(..)) || execution(new(..)) || call(new(..)) || get(* *) || set(* *)",
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { typescript: { type: "string", default: "5.9" } },
});
const unknown = positionals.find((name) => !(name in libraries) && !(name in pointcuts));
if (unknown) throw new Error(`"${unknown}" is not one of: ${Object.keys({ ...libraries, ...pointcuts }).join(", ")}`);
const chosen = (table) => {
  const named = Object.entries(table).filter(([name]) => positionals.includes(name));
  return named.length > 0 ? named : Object.entries(table);
};

for (const [library, observe] of chosen(libraries)) {
  const unwoven = await observe(undefined, values.typescript);
  console.log(`${library}, unwoven: ${unwoven.summary}`);
  for (const [name, pointcut] of chosen(pointcuts)) {
    const { summary, results, counts } = await observe(pointcut, values.typescript);
    const keys = new Set([...unwoven.results.keys(), ...results.keys()]);
    const differing = [...keys].filter((key) => unwoven.results.get(key) !== results.get(key));
    const idle = Object.keys(counts).filter((kind) => counts[kind] === 0);
    console.log(`${library}, ${name}: ${summary}; ${differing.length} differ; advice ran ${JSON.stringify(counts)}`);
    for (const key of differing.slice(0, 20))
      console.log(`  ${key}\n    unwoven: ${unwoven.results.get(key)}\n    woven:   ${results.get(key)}`);
    if (idle.length > 0) console.log(`  never ran: ${idle.join(", ")}`);
    if (differing.length > 0 || idle.length > 0 || results.size === 0) process.exitCode = 1;
  }
}
