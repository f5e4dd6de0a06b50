import { isOutage } from '../../../store/db/outage.js';
import { hashSecret } from '../../../store/projects/tokens.js';
import type { Authenticator } from '../../access/authenticator.js';
import { secretIn } from '../../access/credentials.js';
import { demand } from '../../access/principal.js';
import type { Metrics } from '../../monitoring/metrics.js';
import type { Readiness } from '../../monitoring/readiness.js';
import { sendJson, type Route } from '../route.js';

export function monitoringRoutes(
  readiness: Readiness,
  metrics: Metrics,
  authenticator: Authenticator,
): Route[] {
  let lastScraper: string | undefined;

  /** Metrics matter most when the database is away, and tokens cannot be checked then. */
  async function admit(secret: string | undefined): Promise<void> {
    const digest = hashSecret(secret ?? '');
    try {
      demand(await authenticator.identify(secret), 'read', null);
      lastScraper = digest;
    } catch (error) {
      if (digest !== lastScraper) throw error;
      if (isOutage(error)) return;
      lastScraper = undefined;
      throw error;
    }
  }

  return [
    {
      path: /^\/(?:health|ready)$/,
      async handle({ response }) {
        const problem = await readiness.check();
        if (problem) throw problem;
        sendJson(response, 200, { status: 'ok' });
      },
    },
    {
      path: /^\/live$/,
      skipsBacklog: true,
      handle: async ({ response }) => sendJson(response, 200, { status: 'ok' }),
    },
    {
      path: /^\/metrics$/,
      async handle({ request, response }) {
        await admit(secretIn(request.headers.authorization));
        const text = await metrics.text();
        response.writeHead(200, { 'content-type': metrics.contentType }).end(text);
      },
    },
  ];
}
