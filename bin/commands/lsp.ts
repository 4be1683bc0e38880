import { wrongUsage } from "../arguments.js";
import type { Command } from "../command.js";

const help = `Usage: aspect-weaver lsp [--stdio]

Speaks the Language Server Protocol on standard input and output. An editor starts it, beside
TypeScript's own server. It shows the warnings, and which advice runs where, also in unsaved text.

The set-up for each editor is in node_modules/aspect-weaver/docs/editor.md`;

export const command: Command = {
  summary: "Serve an editor, by the Language Server Protocol",
  help,
  async run(args) {
    // Some editors add the id of their own process.
    const unknown = args.find((arg) => !/^(?:--stdio|--clientProcessId(?:=\d+)?|\d+)$/.test(arg));
    if (unknown !== undefined) throw wrongUsage("lsp", `Unexpected argument "${unknown}".`);
    (await import("../../transformer/editor/server.js")).serve();
    return undefined;
  },
};
