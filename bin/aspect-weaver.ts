#!/usr/bin/env node
import { supervise } from "./supervisor/supervise.js";

const args = process.argv.slice(2);

// `trace` runs no compiler itself, and passes signals on to the program that it starts.
if (args[0] !== "trace") supervise(args);
else
  void import("./dispatch.js").then(
    async ({ dispatch }) => (process.exitCode = await dispatch(args, async (command, rest) => command.run(rest))),
  );
