// The code that carries flows into the disposers of `using` and `await using`. `runtime/resources.ts` shows the result.
import type { ResourceDeclaration, ResourceScope } from "../../model/pauses.js";
import { block, hole, js, list, type Code } from "../code/code.js";
import type { WovenModule } from "./woven-module.js";

/** `using a = x  =>  const a = x, added = resources.add(a, false)` */
export function collecting(module: WovenModule, declaration: ResourceDeclaration): Code {
  const variables = declaration.variables.map(({ name, value }) => {
    if (!value) return name;
    const added = module.name(`added_${name}`);
    return js`${name} = ${hole(value)}, ${added} = ${adding(module, name, declaration)}`;
  });
  return js`const ${list(variables)}`;
}

/** The block that takes the place of a scope. */
export function disposing(module: WovenModule, { declarations }: ResourceScope, statements: readonly Code[]): Code {
  const resources = module.name("resources");
  const error = module.name("error");
  const label = module.name("disposal");
  const variables = declarations.flatMap((each) => each.variables.map((variable) => ({ ...variable, by: each })));
  const ofLoop = variables.flatMap(({ name, value, by }) => (value ? [] : `${adding(module, name, by)};`));
  const standIns = variables.reduceRight(
    (rest: Code[], { value, by }, index): Code[] => {
      const head = `${by.isAsync ? "await using" : "using"} ${module.name(`resource${index}`)}`;
      const declared = value
        ? [`${head} = ${resources}.current;`, ...rest]
        : [js`for (${head} of [${resources}.current]) ${block(rest)}`];
      return [`if (!${resources}.next()) break ${label};`, ...declared];
    },
    [`${resources}.next();`],
  );
  const disposal = js`${label}: try ${block(standIns)} finally ${block(module.carrying.resumption())}`;
  const failure = block([`${resources}.fail(${error});`]);
  return block([
    `const ${resources} = new ${module.flowRuntime("Resources")}(${module.carrying.carrier});`,
    js`try ${block([...ofLoop, ...statements])} catch (${error}) ${failure} finally ${block([disposal])}`,
  ]);
}

function adding(module: WovenModule, name: string, { isAsync }: ResourceDeclaration): string {
  return `${module.name("resources")}.add(${name}, ${isAsync})`;
}
