import { UNREADABLE } from '../../../ingest/intake.js';
import { encodePartialSuccess, encodeStatus } from '../../../ingest/protocols/otlp/protobuf.js';
import type { Payload } from '../../../ingest/protocols/payload.js';
import { LIMITS } from '../../../lib/limits.js';
import { REFUSAL_STATUS } from '../../../lib/refusal.js';
import { decodeBody, readBody } from '../read-body.js';
import { sendJson, setRetryAfter, withShortWait, type Exchange, type Route } from '../route.js';
import { keyInAuthorization, readOnce, type SdkGate } from '../sdk-gate.js';

const PATH = /^(?:\/otlp\/([\w-]+))?\/v1\/(logs|traces|metrics)\/?$/;
const TOO_MANY = `Only the first ${LIMITS.otlpErrors} errors of a request are stored.`;

export function otlpRoute(gate: SdkGate): Route {
  return {
    path: PATH,
    async handle(exchange) {
      const { request, url } = exchange;
      const [, key = keyInAuthorization(request.headers.authorization), signal] =
        PATH.exec(url.pathname) ?? [];
      // An SDK that is given one endpoint sends its metrics there too.
      if (signal !== 'logs' && signal !== 'traces') {
        await gate.admit(key);
        return answer(exchange, 200, {});
      }
      const read = readOnce(async (): Promise<Payload> => {
        const bytes = await readBody(request, gate.maxBodyBytes);
        return isProtobuf(exchange)
          ? { format: `otlp-protobuf-${signal}`, bytes }
          : { format: 'otlp-json', text: decodeBody(request, bytes) };
      });
      const { unreadable, leftOut = 0 } = await gate.store(await gate.admit(key, read), read);
      const rejected = unreadable + leftOut;
      if (rejected === 0) return answer(exchange, 200, {});
      const count = signal === 'logs' ? 'rejectedLogRecords' : 'rejectedSpans';
      const errorMessage = leftOut > 0 ? TOO_MANY : UNREADABLE;
      const partialSuccess = { [count]: rejected, errorMessage };
      answer(exchange, 200, { partialSuccess }, encodePartialSuccess(rejected, errorMessage));
    },

    refuse(exchange, refusal) {
      const { code, message, details } = withShortWait(refusal);
      setRetryAfter(exchange.response, details);
      answer(exchange, REFUSAL_STATUS[code], { message }, encodeStatus(message));
    },
  };
}

function isProtobuf({ request }: Exchange): boolean {
  return /protobuf/i.test(request.headers['content-type'] ?? '');
}

/** OTLP answers in the encoding of the request. */
function answer(exchange: Exchange, status: number, json: unknown, protobuf?: Uint8Array): void {
  const { response } = exchange;
  if (!isProtobuf(exchange)) return sendJson(response, status, json);
  response.writeHead(status, { 'content-type': 'application/x-protobuf' }).end(protobuf);
}
