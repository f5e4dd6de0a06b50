import { unescape } from 'node:querystring';
import type { z } from 'zod';
import { parseValue } from '../../../../ingest/protocols/loose.js';
import { REFUSAL_STATUS, Refusal } from '../../../../lib/refusal.js';
import { validate } from '../../../../lib/validate.js';
import { noSuchProject } from '../../../../store/projects/projects.js';
import { secretIn } from '../../../access/credentials.js';
import { demand, type Bearer } from '../../../access/principal.js';
import type { Services } from '../../../graphql/context.js';
import { decodeBody, readBody } from '../../read-body.js';
import { sendJson, setRetryAfter, type Exchange, type Route } from '../../route.js';

/** A list of commits may be long. */
const LARGEST_JSON = 4 * 2 ** 20;

export interface Call extends Exchange {
  principal: Bearer;
  /** What the groups of the route's path matched. */
  parts: string[];
  json<Body>(schema: z.ZodType<Body>): Promise<Body>;
  /** Checks that the token may upload to the project with this slug. */
  ownerFor(slug: string): Promise<{ projectId: number; uploadedBy: string }>;
}

/** Gives the JSON of the answer. */
type Handler = (call: Call) => unknown;

/** One path of Sentry's web API, after `/api/0`. Every call needs a write token. */
export function sentryCall(
  { authenticator }: Services,
  path: string,
  handlers: Record<string, Handler>,
): Route {
  const pattern = new RegExp(`^/api/0${path.replaceAll(/:\w+/g, '([^/]+)')}/?$`);
  return {
    path: pattern,
    async handle(exchange) {
      const { request, response, url } = exchange;
      const principal = await authenticator.identify(secretIn(request.headers.authorization));
      demand(principal, 'triage', 'any');
      const handler = handlers[request.method ?? ''];
      if (!handler)
        throw new Refusal(
          'NOT_FOUND',
          `Sheaf serves only ${Object.keys(handlers).join(' and ')} here.`,
        );
      const answer = await handler({
        ...exchange,
        principal,
        parts:
          pattern
            .exec(url.pathname)
            ?.slice(1)
            .map((part) => unescape(part)) ?? [],
        async json(schema) {
          const text = decodeBody(request, await readBody(request, LARGEST_JSON));
          return validate(schema, parseValue(text, 'The body'), 'The body');
        },
        async ownerFor(slug) {
          const projectId = await authenticator.projectIdOf(slug);
          demand(principal, 'triage', projectId ?? Number.NaN);
          if (projectId === undefined) throw noSuchProject(slug);
          return { projectId, uploadedBy: principal.name };
        },
      });
      sendJson(response, 200, answer);
    },

    refuse({ response }, { code, message, details }) {
      setRetryAfter(response, details);
      sendJson(response, REFUSAL_STATUS[code], { detail: message });
    },
  };
}
