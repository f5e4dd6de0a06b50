import type { Payload } from '../../../ingest/protocols/payload.js';
import { decodeBody, readBody } from '../read-body.js';
import { sendRefusal, withShortWait, type Route } from '../route.js';
import { headerOf, readOnce, type SdkGate } from '../sdk-gate.js';

const PATH = /^\/faro(?:\/([\w-]+))?\/?$/;

export function faroRoute(gate: SdkGate): Route {
  return {
    path: PATH,
    async handle({ request, response, url }) {
      const key = PATH.exec(url.pathname)?.[1] ?? headerOf(request, 'x-api-key');
      const read = readOnce(async (): Promise<Payload> => {
        const text = decodeBody(request, await readBody(request, gate.maxBodyBytes));
        return { format: 'faro', text, idempotencyKey: headerOf(request, 'idempotency-key') };
      });
      await gate.store(await gate.admit(key, read), read);
      response.writeHead(202, { 'content-length': 0 }).end();
    },

    refuse: ({ response }, refusal) => sendRefusal(response, withShortWait(refusal)),
  };
}
