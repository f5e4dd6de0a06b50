import type { IncomingMessage } from 'node:http';
import type { Payload } from '../../../ingest/protocols/payload.js';
import { Refusal } from '../../../lib/refusal.js';
import type { Services } from '../../graphql/context.js';
import { decompress } from '../decompress.js';
import { decodeBody, readBody } from '../read-body.js';
import { sendJson, sendRefusal, type Exchange, type Route } from '../route.js';
import { headerOf, readOnce, type SdkGate } from '../sdk-gate.js';
import { checked, sentryKeyOf } from '../sentry-key.js';
import { envelopeTaker } from '../take-envelope.js';

const PATH = /^\/(?:api\/(?:(\d+)\/)?(envelope|store|security|csp-report)|tunnel)\/?$/;
const ZLIB_START = 0x78;
/** One clear pixel, for old browser clients that send an event by loading an image. */
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==', 'base64');

/** Sentry's envelope route, its older store route, that of browsers' reports, and a target for `tunnel`. */
export function sentryRoute(gate: SdkGate, services: Services): Route {
  const takeEnvelope = envelopeTaker(gate, services);

  async function readEvent({ request, url }: Exchange): Promise<Payload> {
    const inQuery = request.method === 'GET' ? url.searchParams.get('sentry_data') : null;
    const body = inQuery ? Buffer.from(inQuery) : await readBody(request, gate.maxBodyBytes);
    const text = decodeBody(request, await unwrap(request, body, gate.maxBodyBytes));
    return { format: 'sentry-event', text };
  }

  async function readReports({ request, url: { searchParams } }: Exchange): Promise<Payload> {
    const reporter = {
      release: searchParams.get('sentry_release') ?? undefined,
      environment: searchParams.get('sentry_environment') ?? undefined,
      userAgent: headerOf(request, 'user-agent'),
    };
    const text = decodeBody(request, await readBody(request, gate.maxBodyBytes));
    return { format: 'security-reports', text, reporter };
  }

  return {
    path: PATH,
    async handle(exchange) {
      const { request, response, url } = exchange;
      const [, number, name = 'envelope'] = PATH.exec(url.pathname) ?? [];
      if (name === 'envelope' || request.headers['content-type']?.includes('x-sentry-envelope'))
        return sendJson(response, 200, { id: await takeEnvelope(exchange, number) });
      const read = readOnce(() => (name === 'store' ? readEvent(exchange) : readReports(exchange)));
      const sender = checked(await gate.admit(sentryKeyOf(exchange), read), number);
      const { firstId: id } = await gate.store(sender, read);
      if (request.method !== 'GET') return sendJson(response, 200, { id });
      response.writeHead(200, { 'content-type': 'image/gif', 'cache-control': 'no-store' });
      response.end(PIXEL);
    },

    refuse({ response }, refusal) {
      const { code, message, details } = refusal;
      // No SDK sends the error again, and after `Retry-After` the JavaScript ones drop the next too.
      if (code === 'UNAVAILABLE') return sendRefusal(response, new Refusal(code, message));
      if (code === 'RATE_LIMITED')
        response.setHeader(
          'x-sentry-rate-limits',
          `${details.retryAfterSeconds}:error;default:project`,
        );
      sendRefusal(response, refusal);
    },
  };
}

/** Old clients send base64, of the JSON or of its zlib form, and no header says so. */
async function unwrap(request: IncomingMessage, body: Buffer, maxBytes: number): Promise<Buffer> {
  const isBase64 = /^e[\w+/]{7}/.test(body.toString('latin1', 0, 8));
  const bytes = isBase64 ? Buffer.from(body.toString('latin1'), 'base64') : body;
  return bytes[0] === ZLIB_START ? decompress(bytes, 'deflate', maxBytes, request) : bytes;
}
