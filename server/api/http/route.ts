import type { IncomingMessage, ServerResponse } from 'node:http';
import { REFUSAL_STATUS, Refusal, type RefusalDetails } from '../../lib/refusal.js';

const SHORT_WAIT_SECONDS = 2;

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  /** Other requests may share it. */
  url: Readonly<URL>;
}

export interface Route {
  path: RegExp;
  /** For one that reads no body and waits for nothing, and must answer under overload. */
  skipsBacklog?: boolean;
  handle(exchange: Exchange): Promise<void>;
  /** For a protocol whose refusals have a shape of their own. */
  refuse?(exchange: Exchange, refusal: Refusal): void;
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const text = JSON.stringify(body);
  response.writeHead(status, {
    'content-type': 'application/json; charset=utf-8',
    'content-length': Buffer.byteLength(text),
  });
  response.end(text);
}

/** In GraphQL's error shape, so that a client reads all refusals one way. */
export function sendRefusal(response: ServerResponse, { code, message, details }: Refusal): void {
  setRetryAfter(response, details);
  sendJson(response, REFUSAL_STATUS[code], {
    errors: [{ message, extensions: { code, ...details } }],
  });
}

/** For clients that try again only for some seconds, and drop a batch that is to wait for longer. */
export function withShortWait(refusal: Refusal): Refusal {
  const { code, message, details } = refusal;
  if (code !== 'UNAVAILABLE') return refusal;
  const retryAfterSeconds = Math.min(details.retryAfterSeconds ?? 1, SHORT_WAIT_SECONDS);
  return new Refusal(code, message, { ...details, retryAfterSeconds });
}

export function setRetryAfter(response: ServerResponse, details: RefusalDetails): void {
  if (details.retryAfterSeconds) response.setHeader('retry-after', details.retryAfterSeconds);
}
