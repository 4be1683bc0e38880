/** The files, and all that import them, however indirectly. `graph` lists each file with what it imports. */
export function withImporters(
  names: Iterable<string>,
  graph: Iterable<readonly [string, readonly string[]]>,
): Set<string> {
  const importers = new Map<string, string[]>();
  for (const [name, imports] of graph) {
    for (const target of imports) (importers.get(target) ?? importers.set(target, []).get(target)!).push(name);
  }
  // A set visits what is added during the loop.
  const found = new Set(names);
  for (const name of found) for (const importer of importers.get(name) ?? []) found.add(importer);
  return found;
}
