import { UNREADABLE } from '../../../ingest/intake.js';
import { encodePartialSuccess, encodeStatus } from '../../../ingest/protocols/otlp/protobuf.js';
import { REFUSAL_STATUS } from '../../../lib/refusal.js';
import { decodeBody, readBody } from '../read-body.js';
import { sendJson, setRetryAfter, type Exchange, type Route } from '../route.js';
import { keyInAuthorization, type SdkGate } from '../sdk-gate.js';

const PATH = /^(?:\/otlp\/([\w-]+))?\/v1\/(logs|traces|metrics)\/?$/;

export function otlpRoute(gate: SdkGate): Route {
  return {
    path: PATH,
    async handle(exchange) {
      const { request, url } = exchange;
      const [, key = keyInAuthorization(request.headers.authorization), signal] =
        PATH.exec(url.pathname) ?? [];
      const projectId = await gate.projectOf(key);
      // An SDK that is given one endpoint sends its metrics there too.
      if (signal !== 'logs' && signal !== 'traces') return answer(exchange, 200, {});
      const { unreadable: rejected } = await gate.store(projectId, async () => {
        const bytes = await readBody(request, gate.maxBodyBytes);
        return isProtobuf(exchange)
          ? { format: `otlp-protobuf-${signal}`, bytes }
          : { format: 'otlp-json', text: decodeBody(request, bytes) };
      });
      if (rejected === 0) return answer(exchange, 200, {});
      const count = signal === 'logs' ? 'rejectedLogRecords' : 'rejectedSpans';
      const partialSuccess = { [count]: rejected, errorMessage: UNREADABLE };
      answer(exchange, 200, { partialSuccess }, encodePartialSuccess(rejected, UNREADABLE));
    },

    refuse(exchange, { code, message, details }) {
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
