// Nest's swc builder runs no transformers. It loads plugins only under `--type-check`, to let them read the program.

/** What Nest calls a read-only visitor. Every builder makes one, and only the swc builder has it visit. */
export class ReadonlyVisitor {
  visit(): never {
    console.error(
      'aspect-weaver: Nest\'s swc builder cannot weave, so the output would run without its advice. Use the "tsc" or "webpack" builder.',
    );
    // Nest would swallow an error here, and build on.
    return process.exit(1);
  }
}
