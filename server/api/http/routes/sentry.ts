import type { IncomingMessage } from 'node:http';
import { textIn } from '../../../ingest/protocols/loose.js';
import type { Payload } from '../../../ingest/protocols/payload.js';
import { readEnvelopeHeader } from '../../../ingest/protocols/sentry/envelope.js';
import { Refusal } from '../../../lib/refusal.js';
import { decompress } from '../decompress.js';
import { decodeBody, readBody } from '../read-body.js';
import { sendJson, type Exchange, type Route } from '../route.js';
import { headerOf, keyInAuthorization, type SdkGate } from '../sdk-gate.js';

const PATH = /^\/(?:api\/(?:(\d+)\/)?(?:envelope|(store))|tunnel)\/?$/;
const ZLIB_START = 0x78;
/** One clear pixel, for old browser clients that send an event by loading an image. */
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==', 'base64');

/** Sentry's envelope route, its older store route, and a target for the `tunnel` option. */
export function sentryRoute(gate: SdkGate): Route {
  async function read({ request, url }: Exchange, isStore: boolean): Promise<Payload> {
    const inQuery = request.method === 'GET' ? url.searchParams.get('sentry_data') : null;
    const body = inQuery ? Buffer.from(inQuery) : await readBody(request, gate.maxBodyBytes);
    if (!isStore || request.headers['content-type']?.includes('x-sentry-envelope')) {
      return { format: 'sentry-envelope', bytes: body };
    }
    const text = decodeBody(request, await unwrap(request, body, gate.maxBodyBytes));
    return { format: 'sentry-event', text };
  }

  return {
    path: PATH,
    async handle(exchange) {
      const { response, url } = exchange;
      const [, number, store] = PATH.exec(url.pathname) ?? [];
      const stated = sentryKeyOf(exchange);
      // Through a tunnel, the only credential is the DSN inside the envelope.
      const tunnelled = stated || store ? undefined : await read(exchange, false);
      const key = stated ?? (tunnelled && keyInDsn(tunnelled));
      const projectId = await gate.projectOf(key);
      if (number !== undefined && Number(number) !== projectId) {
        throw new Refusal('FORBIDDEN', `The key is not that of project ${number}. Check the DSN.`);
      }

      let id: string | null | undefined;
      try {
        const receipt = await gate.store(projectId, async () => {
          const payload = tunnelled ?? (await read(exchange, store !== undefined));
          if ((keyInDsn(payload) ?? key) !== key) {
            throw new Refusal('BAD_INPUT', "The envelope's DSN has another key than the request.");
          }
          return payload;
        });
        id = receipt.firstId;
      } catch (error) {
        if (error instanceof Refusal && error.code === 'RATE_LIMITED') {
          const seconds = error.details.retryAfterSeconds;
          response.setHeader('x-sentry-rate-limits', `${seconds}:error;default:project`);
        }
        throw error;
      }
      if (store && exchange.request.method === 'GET') {
        response.writeHead(200, { 'content-type': 'image/gif', 'cache-control': 'no-store' });
        response.end(PIXEL);
      } else sendJson(response, 200, { id });
    },
  };
}

/** The key in a request's query or headers, in any of the forms that Sentry's clients use. */
export function sentryKeyOf({ request, url }: Exchange): string | undefined {
  const inQuery = url.searchParams.get('sentry_key');
  return inQuery || keyInHeader(request, 'x-sentry-auth') || keyInHeader(request, 'authorization');
}

function keyInHeader(request: IncomingMessage, name: string): string | undefined {
  const value = headerOf(request, name) ?? '';
  if (/^(?:Bearer|Basic) /i.test(value)) return keyInAuthorization(value);
  return /\bsentry_key ?= ?"?([^\s,"]+)/.exec(value)?.[1];
}

function keyInDsn(payload: Payload): string | undefined {
  const dsn = payload.format === 'sentry-envelope' && textIn(readEnvelopeHeader(payload.bytes).dsn);
  return (dsn && URL.parse(dsn)?.username) || undefined;
}

/** Old clients send base64, of the JSON or of its zlib form, and no header says so. */
async function unwrap(request: IncomingMessage, body: Buffer, maxBytes: number): Promise<Buffer> {
  const isBase64 = /^e[\w+/]{7}/.test(body.toString('latin1', 0, 8));
  const bytes = isBase64 ? Buffer.from(body.toString('latin1'), 'base64') : body;
  return bytes[0] === ZLIB_START ? decompress(bytes, 'deflate', maxBytes, request) : bytes;
}
