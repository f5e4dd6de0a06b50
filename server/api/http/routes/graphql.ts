import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Config } from '../../../config.js';
import { LIMITS } from '../../../lib/limits.js';
import { enforceValueCount, LONG_JSON, parseLongJson } from '../../../lib/long-json.js';
import { messageOf, Refusal } from '../../../lib/refusal.js';
import type { Credentials } from '../../access/credentials.js';
import { denied } from '../../access/principal.js';
import type { Services } from '../../graphql/context.js';
import type { Yoga } from '../../graphql/transport/yoga.js';
import { pacedBy } from '../paced-by.js';
import { decodeBody, readBody } from '../read-body.js';
import type { Route } from '../route.js';
import { serverUrlOf } from '../server-url.js';

const FORM = 'application/x-www-form-urlencoded';

/** GraphQL over HTTP and server-sent events, and GraphiQL. */
export function graphqlRoute(
  yoga: Yoga,
  { authenticator, intake }: Services,
  config: Config,
): Route {
  /** Without a token only the schema can be asked for, which takes no long body. */
  async function read(
    request: IncomingMessage,
    credentials: Credentials,
  ): Promise<{ body?: string; params?: unknown }> {
    const sender = await authenticator.identifyAny(credentials);
    try {
      const bytes = await readBody(request, config.maxBodyBytes);
      if (!sender?.grants.length && bytes.length > LIMITS.anonymousBytes)
        throw denied(null, 'This needs a token.');
      const body = decodeBody(request, bytes);
      return body.length < LONG_JSON ? { body } : await parseLong(request, body);
    } catch (error) {
      // An ingest key can only report, so the body held errors for its project.
      const [grant] = sender?.grants ?? [];
      if (grant?.role === 'INGEST' && grant.projectId)
        intake.drops.countRefusal(grant.projectId, error);
      throw error;
    }
  }

  return {
    path: /^\/graphql\/?$/,
    async handle({ request, response, url }) {
      const credentials = authenticator.credentials.read(request);
      const { body, params } = request.method === 'POST' ? await read(request, credentials) : {};
      if (request.method === 'GET') refuseBadJson(url.searchParams);
      if (headersOf(request, body)['content-type'] === FORM)
        refuseBadJson(new URLSearchParams(body));
      const caller = {
        params,
        credentials,
        serverUrl: serverUrlOf(request, config.publicUrl),
        send: pacedBy(response, (result, done) =>
          response.write(`event: next\ndata: ${result}\n\n`, done),
        ),
        cutOff: () => request.socket.resetAndDestroy(),
      };
      const init = { method: request.method, headers: headersOf(request, body), body };
      const answer = await yoga.fetch(new URL(`/graphql${url.search}`, url), init, { caller });
      answer.headers.forEach((value, name) => response.setHeader(name, value));
      // A cache would not take a cookie or a proxy's header for a reason to keep it private.
      if (credentials.cookie ?? credentials.proxied)
        response.setHeader('cache-control', 'no-store');
      // Otherwise another site could frame GraphiQL, and have a person click Run.
      response.setHeader('content-security-policy', "frame-ancestors 'none'");
      response.statusCode = answer.status;
      if (!answer.body || !answer.headers.get('content-type')?.includes('event-stream')) {
        response.end(await answer.text());
        return;
      }
      // Tells nginx not to hold events back.
      response.setHeader('x-accel-buffering', 'no');
      // Of a subscription, this carries only the pings and the end. Mostly the client goes away first.
      await pipeline(answer.body, response).catch(() => undefined);
    },
  };
}

/** Yoga would take it for a fault of its own. */
function refuseBadJson(parameters: URLSearchParams): void {
  for (const name of ['variables', 'extensions']) {
    const text = parameters.get(name) || 'null';
    enforceValueCount(text, 'variableValues');
    try {
      JSON.parse(text);
    } catch (error) {
      throw new Refusal('BAD_INPUT', `${name} is not valid JSON: ${messageOf(error)}.`);
    }
  }
}

async function parseLong(request: IncomingMessage, body: string) {
  if (headersOf(request, body)['content-type'] !== 'application/json') return { body };
  try {
    return { body: '{}', params: await parseLongJson(body) };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // Yoga gives the usual refusal for this.
    return { body: '{' };
  }
}

/** curl calls every body a form, and `sendBeacon` calls it text. Another origin's request has no session, so neither is a risk. */
function headersOf({ headers }: IncomingMessage, body: string | undefined): Record<string, string> {
  const stated = headers['content-type']?.split(';', 1)[0]?.trim().toLowerCase();
  const isForm = stated === FORM && !body?.trimStart().startsWith('{');
  const type = isForm || stated === 'application/graphql' ? stated : 'application/json';
  return { accept: headers.accept ?? '*/*', ...(body !== undefined && { 'content-type': type }) };
}
