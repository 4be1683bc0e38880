// An ORM's subscriber fails after each commit. The caller must still be told that its work was stored.
import { close, db, insertion, stepsOf } from "./database/store.js";
import { failAfterEachCommit } from "./database/subscribe.js";
import { Run } from "./run.js";
import { outcomeOf } from "./support.js";

const printed: string[] = [];
console.error = (_message, error) => printed.push(String(error));
failAfterEachCommit();

const outcome = await outcomeOf(() => Run.plain(() => insertion(db(), 1, "a")()));
console.log(JSON.stringify({ outcome, printed: [...printed], stored: await Run.plain(() => stepsOf(db(), 1)) }));
await close();
