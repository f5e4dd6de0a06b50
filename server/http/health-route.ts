import { Refusal } from '../refusal.js';
import type { Database } from '../store/database.js';
import { sendJson, type Route } from './route.js';

export function healthRoute(database: Database): Route {
  return {
    path: /^\/health$/,
    async handle({ response }) {
      try {
        await database.write(({ prisma }) => prisma.project.findFirst({ select: { id: true } }));
      } catch {
        throw new Refusal('UNAVAILABLE', 'The database cannot be written.', {
          retryAfterSeconds: 5,
        });
      }
      sendJson(response, 200, { status: 'ok' });
    },
  };
}
