// Preloaded into a build, to report its peak resident memory in bytes.
const { writeFileSync } = process.getBuiltinModule("node:fs");

process.on("exit", () => writeFileSync("peak-memory.txt", String(process.resourceUsage().maxRSS * 1024)));
