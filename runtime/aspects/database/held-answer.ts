// A request handler that answers before it returns would tell its client of work that is not yet committed, and may never
// be. So the end of its answer is held back until the commit. To the handler it looks as if it had been sent.
import type { ServerResponse } from "node:http";
import { Stream } from "node:stream";
import { isProxy } from "../shared/inspect.js";
import { hasMethod, isObject, ownValue } from "../shared/values.js";
import { assertSendable, lengthOfBody, savedHead, savedHeaders, setHead, type HeaderOwner } from "./response-head.js";

type Method = (...args: unknown[]) => unknown;
type Sending = Record<"writeHead" | "flushHeaders" | "write" | "end", Method>;

/** Node's response, and Fastify's reply if there is one. */
export interface Responder {
  readonly response: ServerResponse;
  readonly reply: (HeaderOwner & { header(name: string, value: unknown): unknown }) | undefined;
}

/** Express passes Node's response itself. Fastify has it in `raw`, and Koa and tRPC in `res`. */
export function responderAmong(args: readonly unknown[]): Responder | undefined {
  for (const arg of args) {
    if (!isObject(arg) || isProxy(arg)) continue;
    const response = [arg, ownValue(arg, "raw"), ownValue(arg, "res")].find(isOpenResponse);
    const isReply = response && response !== arg && hasMethod(arg, "getHeaders") && hasMethod(arg, "header");
    if (response) return { response, reply: isReply ? (arg as Responder["reply"]) : undefined };
  }
  return undefined;
}

function isOpenResponse(value: unknown): value is ServerResponse {
  return value instanceof Stream && "writeHead" in value && !(value as ServerResponse).writableEnded;
}

const END_EVENTS = ["finish", "close"] as const;
const END_FLAGS = ["writableEnded", "writableFinished", "finished"];

export class HeldAnswer {
  private readonly response: ServerResponse;
  private isHolding = true;
  private hasEnded = false;
  private bytes = 0;
  /** The calls that have not been passed on yet. */
  private readonly held: (() => unknown)[] = [];
  /** Those of the framework, which must hear of the real end. */
  private readonly earlierListeners: ReadonlySet<unknown>;
  /** What the response had in place of the flags that now say that it has been sent. */
  private readonly realFlags = new Map<string, PropertyDescriptor | undefined>();
  /** Puts the status and the headers back to how they were at the start. */
  private readonly resetHead: () => void;
  /** The same for how they were when the answer ended, after which Node would have refused to change them. */
  private restoreHead: (() => void) | undefined;

  /** `isRunning` tells whether the handler has yet to return. */
  constructor(
    { response, reply }: Responder,
    private readonly isRunning: () => boolean,
  ) {
    this.response = response;
    this.earlierListeners = new Set(END_EVENTS.flatMap((event) => response.rawListeners(event)));
    const resets = [savedHead(response), reply && savedHeaders(reply, (name, value) => reply.header(name, value))];
    this.resetHead = () => resets.forEach((reset) => reset?.());
    this.intercept("writeHead", (send, args) => this.writeHead(send, args));
    this.intercept("flushHeaders", (send) => (lengthOfBody(response) === 0 ? this.held.push(send) : this.passOn(send)));
    this.intercept("write", (send, args) => this.write(send, args));
    this.intercept("end", (send, args) => this.end(send, args));
  }

  /** After the commit. */
  release(): void {
    if (!this.stopHolding()) return;
    this.restoreHead?.();
    for (const send of this.held.splice(0)) send();
  }

  /** After a rollback. The error handler can answer in its place, unless a part of it has left already. */
  discard(): void {
    if (!this.stopHolding()) return;
    if (this.held.length === 0) return;
    if (this.response.headersSent) this.response.destroy();
    else this.resetHead();
  }

  /** The methods stay in place for good, since other code may have wrapped them in turn. */
  private intercept(name: keyof Sending, hold: (send: Method, args: unknown[]) => unknown): void {
    const methods = this.response as unknown as Sending;
    const original = methods[name].bind(this.response);
    methods[name] = (...args) => {
      if (!this.isHolding) return original(...args);
      if (this.hasEnded) return this.response;
      // An answer that tells of a failure promises nothing.
      if (this.response.statusCode >= 400) this.release();
      return this.isHolding ? hold((...own) => original(...(own.length > 0 ? own : args)), args) : original(...args);
    };
  }

  private writeHead(send: Method, args: unknown[]): unknown {
    setHead(this.response, args);
    assertSendable(this.response);
    this.held.push(() => send(this.response.statusCode));
    this.pretend("headersSent");
    return this.response;
  }

  /** A stream goes out as it comes, except for the chunk that completes its announced length. */
  private write(send: Method, args: unknown[]): unknown {
    this.bytes += lengthOfChunk(args);
    if (this.bytes < lengthOfBody(this.response)) return this.passOn(send);
    this.holdWithoutCallback(send, args);
    return true;
  }

  private end(send: Method, args: unknown[]): unknown {
    lengthOfChunk(args);
    assertSendable(this.response);
    this.hasEnded = true;
    this.restoreHead = savedHead(this.response);
    this.holdWithoutCallback(send, args);
    for (const flag of ["headersSent", ...END_FLAGS]) this.pretend(flag);
    this.tellOfEnd();
    return this.response;
  }

  private holdWithoutCallback(send: Method, args: unknown[]): void {
    const [chunk, encoding] = args.filter((arg) => typeof arg !== "function");
    const callback = args.find((arg) => typeof arg === "function") as Method | undefined;
    this.held.push(() => send(chunk, encoding));
    if (callback) setImmediate(callback);
  }

  /** Node's own methods call each other, and read the flags. */
  private passOn(send: Method): unknown {
    this.stopHolding();
    try {
      for (const earlier of this.held.splice(0)) earlier();
      return send();
    } finally {
      this.isHolding = true;
    }
  }

  /** A handler that waits for its answer to finish, as `pipeline` does, would never get to the commit. */
  private tellOfEnd(): void {
    const tell = (): void => {
      for (const event of this.isHolding && this.isRunning() ? END_EVENTS : []) {
        const listeners = this.response.rawListeners(event) as Method[];
        for (const listener of listeners.filter((each) => !this.earlierListeners.has(each))) {
          this.response.off(event, listener);
          listener.call(this.response);
        }
      }
    };
    setImmediate(tell);
    this.response.on("newListener", () => setImmediate(tell));
  }

  private pretend(flag: string): void {
    if (this.realFlags.has(flag)) return;
    this.realFlags.set(flag, Object.getOwnPropertyDescriptor(this.response, flag));
    Object.defineProperty(this.response, flag, { value: true, configurable: true, writable: true });
  }

  /** False if it had stopped already. */
  private stopHolding(): boolean {
    const { isHolding, response } = this;
    this.isHolding = false;
    for (const [flag, real] of this.realFlags) {
      if (real) Object.defineProperty(response, flag, real);
      else Reflect.deleteProperty(response, flag);
    }
    this.realFlags.clear();
    return isHolding;
  }
}

/** It throws for a chunk that Node would refuse. */
function lengthOfChunk([chunk, encoding]: readonly unknown[]): number {
  if (!chunk || typeof chunk === "function") return 0;
  return Buffer.byteLength(chunk as string, typeof encoding === "string" ? (encoding as BufferEncoding) : undefined);
}
