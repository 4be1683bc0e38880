// `node --import aspect-weaver/register src/main.ts`
import { start } from "./load-time/start.js";

await start();
