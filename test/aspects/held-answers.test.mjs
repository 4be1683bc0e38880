// A `@Transactional` request handler that answers before it returns. Its client must hear of the commit's outcome.
import { expect } from "chai";
import { linesOf, MEMORY_DATABASE } from "../support/built-in.mjs";

const SET_UP = `import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { marked } from "aspect-weaver";
import { Timeout } from "aspect-weaver/aspects/resilience";
import { Transactional, useDatabase } from "aspect-weaver/aspects/transaction";
import { MemoryDatabase } from "./memory-database.js";
const database = new MemoryDatabase();
const db = useDatabase(database);
database.latencyMs = 10;

/** Asks for each path twice. The second time, the database refuses the commit. */
async function ask(server: Server, ...paths: string[]) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  for (const path of paths) {
    const answers = [];
    for (const outcome of ["stored", "refused"] as const) {
      database.atCommit = () => outcome;
      database.committed.length = 0;
      try {
        const response = await fetch("http://127.0.0.1:" + (server.address() as AddressInfo).port + path);
        const mark = response.headers.has("x-order") ? "+" : "";
        answers.push(response.status + mark + " " + (await response.text()) + ", " + database.committed.length + " stored");
      } catch {
        answers.push("cut off");
      }
      while (database.freeConnections < 100) await sleep(1);
    }
    say(path, answers.join("; "));
  }
  server.close().closeAllConnections();
}`;

const linesWith = (packages, source) =>
  linesOf(`${SET_UP}\n${source}`, {
    files: MEMORY_DATABASE,
    packages: ["cockatiel", ...packages],
    compilerOptions: { skipLibCheck: true },
  });

describe("the answer of a @Transactional request handler", () => {
  it("waits for the commit under Express", async () => {
    const lines = await linesWith(
      ["express", "@types/express"],
      `import express, { type Request, type Response } from "express";
const app = express();
const route = (path: string, answer: (response: Response) => unknown) =>
  app.get(path, marked(Transactional(), async (request, response) => { db().insert("order"); await answer(response); }));
route("/json", (response) => response.status(201).set("x-order", "1").json("made"));
route("/throws", (response) => { response.send("made"); throw new Error("late"); });
route("/refuses", (response) => { response.status(409).send("taken"); throw new Error("taken"); });
route("/once", (response) => { response.send("made"); if (!response.headersSent) response.send("fallback"); });
route("/waits", async (response) => { response.send("made"); await sleep(5); await once(response, "finish"); });
route("/callback", (response) => new Promise((resolve) => response.end("made", () => resolve(0))));
route("/stream", (response) => pipeline(Readable.from(["ma", "de"]), response));
route("/length", (response) => pipeline(Readable.from(["ma", "de"]), response.set("content-length", "4")));
route("/head", (response) => { response.writeHead(200, { "Content-Length": 4 }); response.write("made"); response.end(); });
route("/empty", (response) => { response.status(204).flushHeaders(); response.end(); });
route("/invalid", (response) => response.writeHead(302, { Location: "/\\u674e" }).end());
route("/savepoint", async (response) => {
  await marked(Transactional({ propagation: "nested" }), async () => { response.send("inner"); throw new Error("no"); })().catch(() => {});
  if (!response.headersSent) response.send("outer");
});
app.get("/slow", marked(Timeout({ ms: 200 }), Transactional(), async (request, response) => {
  db().insert("order");
  response.send("made");
  await new Promise(() => {});
}));
app.use((error: Error, request: Request, response: Response, next: () => void) => {
  if (!response.headersSent) response.status(500).send("failed");
});
async function main() {
  await ask(createServer(app), "/json", "/throws", "/refuses", "/once", "/waits", "/callback", "/stream", "/length");
  await ask(createServer(app), "/head", "/empty", "/invalid", "/savepoint", "/slow");
}`,
    );
    expect(lines).to.deep.equal([
      '/json 201+ "made", 1 stored; 500 failed, 0 stored',
      "/throws 500 failed, 0 stored; 500 failed, 0 stored",
      "/refuses 409 taken, 0 stored; 409 taken, 0 stored",
      "/once 200 made, 1 stored; 500 failed, 0 stored",
      "/waits 200 made, 1 stored; 500 failed, 0 stored",
      "/callback 200 made, 1 stored; 500 failed, 0 stored",
      "/stream 200 made, 1 stored; cut off",
      "/length 200 made, 1 stored; cut off",
      "/head 200 made, 1 stored; 500 failed, 0 stored",
      "/empty 204 , 1 stored; 500 failed, 0 stored",
      "/invalid 500 failed, 0 stored; 500 failed, 0 stored",
      "/savepoint 200 outer, 1 stored; 500 failed, 0 stored",
      "/slow 500 failed, 0 stored; 500 failed, 0 stored",
    ]);
  });

  it("waits for the commit under Fastify", async () => {
    const lines = await linesWith(
      ["fastify"],
      `import Fastify, { type FastifyReply } from "fastify";
const app = Fastify();
const route = (path: string, answer: (reply: FastifyReply) => unknown) =>
  app.get(path, marked(Transactional(), async (request: unknown, reply: FastifyReply) => { db().insert("order"); return answer(reply); }));
route("/sends", (reply) => reply.code(201).header("x-order", "1").send("made"));
route("/returns", () => "made");
app.setErrorHandler((error, request, reply) => reply.code(500).send("failed"));
async function main() {
  await app.ready();
  await ask(app.server, "/sends", "/returns");
}`,
    );
    expect(lines).to.deep.equal([
      "/sends 201+ made, 1 stored; 500 failed, 0 stored",
      "/returns 200 made, 1 stored; 500 failed, 0 stored",
    ]);
  });
});
