import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { secretIn } from '../access/authenticator.js';
import type { Config } from '../config.js';
import type { Yoga } from '../graphql/yoga.js';
import { decodeBody, readBody } from './read-body.js';
import type { Route } from './route.js';
import { serverUrlOf } from './server-url.js';

const FORWARDED_HEADERS = ['accept', 'content-type'];

/** GraphQL over HTTP and server-sent events, and GraphiQL. */
export function graphqlRoute(yoga: Yoga, config: Config): Route {
  return {
    path: /^\/graphql\/?$/,
    async handle({ request, response, url }) {
      const body =
        request.method === 'POST'
          ? decodeBody(await readBody(request, config.maxBodyBytes))
          : undefined;
      const caller = {
        secret: secretIn(request.headers.authorization),
        serverUrl: serverUrlOf(request, config.publicUrl),
        cutOff: () => request.socket.resetAndDestroy(),
      };
      const init = { method: request.method, headers: headersOf(request), body };
      const answer = await yoga.fetch(new URL(`/graphql${url.search}`, url), init, { caller });
      answer.headers.forEach((value, name) => response.setHeader(name, value));
      response.statusCode = answer.status;
      if (!answer.body || !answer.headers.get('content-type')?.includes('event-stream')) {
        response.end(await answer.text());
        return;
      }
      // Tells nginx not to hold events back.
      response.setHeader('x-accel-buffering', 'no');
      // It ends when the client goes away, which is how every subscription ends.
      await pipeline(answer.body, response).catch(() => undefined);
    },
  };
}

function headersOf({ headers }: IncomingMessage): Record<string, string> {
  return Object.fromEntries(
    FORWARDED_HEADERS.flatMap((name) => (headers[name] ? [[name, String(headers[name])]] : [])),
  );
}
