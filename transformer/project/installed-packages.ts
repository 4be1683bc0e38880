import { existsSync, readdirSync } from "node:fs";
import path from "node:path";

/** The names of the packages that a folder can import, for suggestions. */
export function installedPackages(folder: string): string[] {
  const modules = path.join(folder, "node_modules");
  const own = entriesOf(modules).flatMap((name) =>
    name.startsWith("@") ? entriesOf(path.join(modules, name)).map((inner) => `${name}/${inner}`) : name,
  );
  const parent = path.dirname(folder);
  return parent === folder ? own : [...own, ...installedPackages(parent)];
}

function entriesOf(folder: string): string[] {
  return existsSync(`${folder}/`) ? readdirSync(folder) : [];
}
