// Each adapter with its real library, on a real server.
import { readFileSync } from "node:fs";
import { expect } from "chai";
import pg from "pg";
import { buildWith, changed, LIBRARIES, resultOf } from "../support/servers/databases.mjs";
import { startPostgres } from "../support/servers/postgres.mjs";

/** The kinds of request in programs/load.ts: what the caller may be told, and whether the request is stored. */
const KINDS = {
  succeeds: { told: ["done"], isStored: true },
  throws: { told: ["own error"] },
  failsInSql: { told: ["library's error"] },
  swallowsFailure: { told: ["TransactionError"] },
  recoversInSavepoint: { told: ["done"], isStored: true },
  isRefusedAtCommit: { told: ["library's error"] },
  timesOut: { told: ["timeout"] },
  losesConnectionInStatement: { told: ["library's error"] },
  // pg sends nothing between the work and the commit, so it learns of the loss only by the commit.
  losesConnectionWhileIdle: { told: ["TransactionError", "CommitUnknownError"] },
  losesConnectionAndThrows: { told: ["own error"] },
  losesCommitBeforeStoring: { told: ["CommitUnknownError"] },
  losesCommitAfterStoring: { told: ["CommitUnknownError"], isStored: true },
};

/** What programs/options.ts prints. */
const OPTIONS = {
  modes: ["serializable, off", "repeatable read, on", "read committed, off"],
  writeInReadOnly: { outcome: "library's error", stored: [] },
  writeSkew: { outcomes: ["done", "library's error"], rows: 1 },
  savepoints: {
    outcomes: { inner: "own error", outer: "done", aroundReleased: "own error", swallowing: "TransactionError" },
    stored: ["after", "before", "outer"],
  },
  lateInSavepoint: { late: "TransactionError", stored: ["after"] },
  timeoutInSavepoint: { outcome: "timeout", stored: ["after"] },
  unawaitedWrites: { outcome: "own error", stored: [] },
  keptAfterCommit: { outcome: "TransactionError", stored: [] },
};

describe("the adapters on PostgreSQL", () => {
  let server, client;
  const run = (project, ...args) => resultOf(project, args, { DATABASE_URL: server.url });

  before(async () => {
    // A transaction that turns synchronous_commit on waits in its commit for ever, after it has been stored.
    server = await startPostgres({ synchronous_standby_names: "nobody", synchronous_commit: "local" });
    client = new pg.Client({ connectionString: server.url, application_name: "test" });
    await client.connect();
    await client.query(readFileSync(new URL("schema.sql", import.meta.url), "utf8"));
  });

  beforeEach(() => client.query("TRUNCATE entries"));

  after(async () => {
    await client?.end();
    server?.stop();
  });

  for (const [name, library] of Object.entries(LIBRARIES)) {
    describe(name, () => {
      let project;

      before(async () => {
        project = await buildWith(library, ["load.ts", "options.ts", "full-pool.ts"]);
      });

      it("tells each of 200 overlapping callers what was stored, and leaks no connection", async () => {
        const names = Object.keys(KINDS);
        const { answers, mailed, late, hasOpenTransaction } = await run(project, "dist/load.js", ...names);
        const requests = answers.map((answer, id) => ({ id, answer, kind: names[id % names.length] }));

        expect(requests).to.have.length(200);
        expect(requests.filter(({ answer, kind }) => !KINDS[kind].told.includes(answer))).to.deep.equal([]);
        expect(mailed).to.deep.equal(requests.filter(({ answer }) => answer === "done").map(({ id }) => id));
        expect(hasOpenTransaction).to.equal(false);

        expect(late.length).to.be.at.least(3 * requests.filter(({ kind }) => kind === "timesOut").length);
        expect(new Set(late)).to.deep.equal(new Set(["TransactionError"]));

        // `xmin` is the transaction that wrote a row.
        const { rows } = await client.query(
          "SELECT array_agg(id) AS ids, array_agg(step ORDER BY step) AS steps FROM entries GROUP BY xmin::text ORDER BY 1",
        );
        const stored = requests.filter(({ kind }) => KINDS[kind].isStored);
        expect(rows).to.deep.equal(stored.map(({ id }) => ({ ids: [id, id], steps: ["credit", "debit"] })));
      });

      it("honours isolation, readOnly and savepoints, and sends nothing late", async () => {
        expect(await run(project, "dist/options.js")).to.deep.equal(OPTIONS);
      });

      // MikroORM's pool has a limit of its own, of a minute.
      if (name === "MikroORM") return;

      it("fails a query outside the transaction if transactions hold the whole pool, and never sends it", async () => {
        expect(await run(project, "dist/full-pool.js")).to.deep.equal({
          withRoom: { outcome: "own error", stored: ["outside"] },
          full: { outcomes: ["TransactionError"], stored: [] },
        });
      });
    });
  }

  it("flushes MikroORM's entities, and restores them when a savepoint is rolled back", async () => {
    const project = await buildWith(LIBRARIES.MikroORM, ["unit-of-work.ts"]);
    expect(await run(project, "dist/unit-of-work.js")).to.deep.equal({
      flushed: ["Ada 1"],
      restored: { name: "Ada", books: [1], isSameEntity: true, undoneBook: null, late: "TransactionError" },
      afterSavepoints: ["Grace 1 4", "Before"],
      failedFlush: "library's error",
      lateFlush: "TransactionError",
      atLast: ["Grace 1 4", "Before"],
    });
  });

  for (const name of ["TypeORM", "MikroORM"]) {
    it(`succeeds although a subscriber of ${name} fails after the commit`, async () => {
      const project = await buildWith(LIBRARIES[name], ["subscriber.ts"]);
      expect(await run(project, "dist/subscriber.js")).to.deep.equal({
        outcome: "done",
        printed: ["Error: no mail"],
        stored: ["a"],
      });
    });
  }

  it("is not bound by Prisma's own time limits", async () => {
    const limits = { "new PrismaClient({": "new PrismaClient({ transactionOptions: { maxWait: 1, timeout: 1 }," };
    const project = await buildWith(changed(LIBRARIES.Prisma, limits), ["options.ts"]);
    expect(await run(project, "dist/options.js")).to.deep.equal(OPTIONS);
  });
});
