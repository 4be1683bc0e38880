// One rule finds the routes that lack a guard. The running app, asked over HTTP, says which those are.
import { expect } from "chai";
import { lint, projectWith } from "../support/projects/build-rules.mjs";

const ROUTES = ["orders", "refunds", "users", "wipe", "import"];

/** Prints the routes that answer a request without credentials. */
const PROBE = `import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
export async function probe(server: Server): Promise<void> {
  if (!server.listening) await new Promise((resolve) => server.once("listening", resolve));
  for (const route of ${JSON.stringify(ROUTES)}) {
    const { status } = await fetch("http://127.0.0.1:" + (server.address() as AddressInfo).port + "/" + route, { method: "POST" });
    if (status !== 403) console.log(status < 300 ? route : route + " " + status);
  }
  server.close();
  server.closeAllConnections();
}`;

const APPS = {
  Express: {
    packages: ["express", "@types/express"],
    routes: "call({IRouter,IRoute}.{post,put,delete})",
    guarded: "contains(uses(requireAuth))",
    files: {
      "src/auth.ts": `import type { RequestHandler } from "express";
export const requireAuth: RequestHandler = (_, response) => void response.sendStatus(403);`,
      "src/main.ts": `import express, { Router, type Request, type Response } from "express";
import { requireAuth as auth } from "./auth.js";
import { probe } from "./probe.js";
const done = (_: Request, response: Response) => void response.end();
const app = express();
const router = Router();
app.post("/orders", auth, done);
app.post("/refunds", done);
router.post("/users", [auth], done);
router.route("/wipe").post(done);
router.post("/import", express.json(), auth, (_, response) => void response.end());
new Map().delete("a");
void probe(app.use(router).listen(0, "127.0.0.1"));`,
    },
  },
  Koa: {
    packages: ["koa", "@koa/router", "@types/koa"],
    routes: "call(Router.{post,put,delete})",
    guarded: "reaches(call(authorize))",
    files: {
      "src/auth.ts": `import type { Context, Next } from "koa";
export function authorize(context: Context): void { context.throw(403); }
export function requireAuth(context: Context, next: Next) { authorize(context); return next(); }`,
      "src/main.ts": `import Router from "@koa/router";
import Koa, { type Context } from "koa";
import { authorize, requireAuth } from "./auth.js";
import { probe } from "./probe.js";
const done = (context: Context) => { context.body = "done"; };
const router = new Router();
router.post("/orders", requireAuth, done);
router.post("/refunds", done);
router
  .post("/users", (context) => { authorize(context); done(context); })
  .post("/wipe", (context) => done(context));
router.post("/import", requireAuth, done);
void probe(new Koa().use(router.routes()).listen(0, "127.0.0.1"));`,
    },
  },
  NestJS: {
    packages: ["@nestjs/common", "@nestjs/core", "@nestjs/platform-express", "reflect-metadata", "rxjs"],
    settings: { type: "commonjs", compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
    routes: "execution(@(Post || Put || Delete) *)",
    guarded: "(@annotation(UseGuards) || @within(UseGuards))",
    files: {
      "src/main.ts": `import { applyDecorators, Controller, Module, Post, UseGuards } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { probe } from "./probe.js";
class AuthGuard { canActivate(): boolean { return false; } }
const Private = () => applyDecorators(UseGuards(AuthGuard));
@Controller() class Shop {
  @Post("/orders") @UseGuards(AuthGuard) orders() {}
  @Post("/refunds") refunds() {}
  @Post("/users") @Private() users() {}
  @Post("/wipe") wipe() {}
  helper() {}
}
@Controller() @UseGuards(AuthGuard) class Admin {
  @Post("/import") load() {}
}
@Module({ controllers: [Shop, Admin] }) class App {}
void NestFactory.create(App, { logger: false }).then(async (app) => probe(await app.listen(0, "127.0.0.1")));`,
    },
  },
};

describe("a rule that each route has a guard", () => {
  for (const [name, { packages, routes, guarded, files, settings = {} }] of Object.entries(APPS)) {
    for (const typescript of ["6", "7"]) {
      it(`finds exactly the open routes of ${name}, on TypeScript ${typescript}`, async () => {
        const project = projectWith(
          { open: `${routes} && !${guarded}` },
          { ...files, "src/probe.ts": PROBE, "src/console.d.ts": "" },
          {
            ...settings,
            typescript,
            packages: [...packages, "@types/node"],
            compilerOptions: { types: ["node"], ...settings.compilerOptions },
          },
        );
        const lines = files["src/main.ts"].split("\n");
        const routeAt = (place) => /"\/(\w+)"/.exec(lines[/:(\d+)/.exec(place)[1] - 1])?.[1] ?? place;
        // A team that only wants rules builds with the plain compiler.
        expect(await project.node("node_modules/typescript/bin/tsc")).to.include({ status: 0, output: "" });
        const open = await project.run();
        expect(open).to.deep.equal(["refunds", "wipe"]);
        expect((await lint(project)).places.map(routeAt)).to.have.members(open);
        const { stdout } = await project.command("match", routes);
        expect(stdout.trim().split("\n").map(routeAt)).to.deep.equal(ROUTES);
      });
    }
  }
});
