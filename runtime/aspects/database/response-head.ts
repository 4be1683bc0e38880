// The status and the headers of an HTTP response that has not been sent yet.
import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from "node:http";

/** Fastify's reply keeps headers of its own until it sends them. */
export interface HeaderOwner {
  getHeaders(): OutgoingHttpHeaders;
  removeHeader(name: string): unknown;
}

/** Returns the function that brings back the status and the headers that the response has now. */
export function savedHead(response: ServerResponse): () => void {
  const { statusCode, statusMessage } = response;
  const restoreHeaders = savedHeaders(response, (name, value) => response.setHeader(name, value));
  return () => {
    if (response.headersSent) return;
    Object.assign(response, { statusCode, statusMessage });
    restoreHeaders();
  };
}

export function savedHeaders(
  owner: HeaderOwner,
  set: (name: string, value: OutgoingHttpHeader) => unknown,
): () => void {
  // A list of cookies grows in place.
  const saved = structuredClone({ ...owner.getHeaders() });
  return () => {
    const now = owner.getHeaders();
    for (const name of Object.keys({ ...saved, ...now })) {
      if (String(now[name]) === String(saved[name])) continue;
      owner.removeHeader(name);
      if (saved[name] !== undefined) set(name, saved[name]);
    }
  };
}

/** Takes the arguments of `writeHead`, and sets what they say without sending it. It throws for what Node would refuse. */
export function setHead(response: ServerResponse, [status, ...rest]: readonly unknown[]): void {
  response.statusCode = status as number;
  if (typeof rest[0] === "string") response.statusMessage = rest[0];
  const headers = rest.find((each) => typeof each === "object") ?? {};
  const flat = (Array.isArray(headers) ? headers.flatMap(asPair) : Object.entries(headers).flat()) as string[];
  for (let index = 0; index < flat.length; index += 2) response.removeHeader(flat[index]!);
  for (let index = 0; index < flat.length; index += 2) response.appendHeader(flat[index]!, flat[index + 1]!);
}

/** A list of headers is either flat, or a list of pairs. */
function asPair(item: unknown, _: number, all: readonly unknown[]): unknown[] {
  return Array.isArray(all[0]) ? (item as unknown[]) : [item];
}

/** Node would throw only as it sends the head. By then the transaction would have been committed. */
export function assertSendable({ statusCode, statusMessage = "" }: ServerResponse): void {
  if (!(statusCode >= 100 && statusCode <= 999)) throw new RangeError(`Invalid status code: ${statusCode}`);
  if (/[^\t\x20-\x7e\x80-\xff]/.test(statusMessage)) throw new TypeError("Invalid character in statusMessage");
}

/** After how many bytes of the body the client has all of the answer. Infinity if only the end tells it that. */
export function lengthOfBody(response: ServerResponse): number {
  const hasNoBody = response.req.method === "HEAD" || response.statusCode === 204 || response.statusCode === 304;
  return hasNoBody ? 0 : Number(response.getHeader("content-length") ?? Infinity);
}
