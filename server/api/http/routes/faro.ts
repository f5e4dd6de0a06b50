import { decodeBody, readBody } from '../read-body.js';
import type { Route } from '../route.js';
import { headerOf, type SdkGate } from '../sdk-gate.js';

const PATH = /^\/faro(?:\/([\w-]+))?\/?$/;

export function faroRoute(gate: SdkGate): Route {
  return {
    path: PATH,
    async handle({ request, response, url }) {
      const key = PATH.exec(url.pathname)?.[1] ?? headerOf(request, 'x-api-key');
      await gate.store(await gate.projectOf(key), async () => {
        const text = decodeBody(request, await readBody(request, gate.maxBodyBytes));
        return { format: 'faro', text, idempotencyKey: headerOf(request, 'idempotency-key') };
      });
      response.writeHead(202, { 'content-length': 0 }).end();
    },
  };
}
