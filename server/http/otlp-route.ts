import { secretIn } from '../access/authenticator.js';
import { parseObject } from '../intake/loose.js';
import { decodeRequest, encodePartialSuccess } from '../intake/otlp/protobuf.js';
import { translateOtlp } from '../intake/otlp/translate.js';
import { decodeBody, readBody } from './read-body.js';
import { sendJson, type Route } from './route.js';
import { UNREADABLE, type SdkGate } from './sdk-gate.js';

const PATH = /^(?:\/otlp\/([\w-]+))?\/v1\/(logs|traces|metrics)\/?$/;
const PROTOBUF = 'application/x-protobuf';

export function otlpRoute(gate: SdkGate): Route {
  return {
    path: PATH,
    async handle({ request, response, url }) {
      const [, key = secretIn(request.headers.authorization), signal] =
        PATH.exec(url.pathname) ?? [];
      const isProtobuf = request.headers['content-type']?.includes('protobuf');
      const rejected = await gate.store(await gate.projectOf(key), async () => {
        // An SDK that is given one endpoint sends its metrics there too.
        if (signal !== 'logs' && signal !== 'traces') return [];
        const body = await readBody(request, gate.maxBodyBytes);
        return translateOtlp(
          isProtobuf
            ? decodeRequest(body, signal)
            : parseObject(decodeBody(request, body), 'The body'),
        );
      });
      if (isProtobuf) {
        response.setHeader('content-type', PROTOBUF);
        response.end(rejected > 0 ? encodePartialSuccess(rejected, UNREADABLE) : undefined);
        return;
      }
      const count = signal === 'logs' ? 'rejectedLogRecords' : 'rejectedSpans';
      const partialSuccess = { [count]: rejected, errorMessage: UNREADABLE };
      sendJson(response, 200, rejected > 0 ? { partialSuccess } : {});
    },
  };
}
