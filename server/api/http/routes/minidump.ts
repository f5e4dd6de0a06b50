import { DumpReceiver, type DumpServices } from '../dump-receiver.js';
import type { Route } from '../route.js';
import type { SdkGate } from '../sdk-gate.js';
import { checked, sentryKeyOf } from '../sentry-key.js';

const PATH = /^\/(?:minidump\/([^/]+)|api\/(\d+)\/minidump)\/?$/;

/** Breakpad's kind of upload, and Sentry's. Crashpad drops a report for good on any answer but 200. */
export function minidumpRoute(gate: SdkGate, services: DumpServices): Route {
  return {
    path: PATH,
    async handle(exchange) {
      const { request, response, url } = exchange;
      const [, key = sentryKeyOf(exchange), number] = PATH.exec(url.pathname) ?? [];
      const sender = checked(await gate.admit(key), number);
      const inQuery = [...url.searchParams].filter(([name]) => !name.startsWith('sentry_'));
      const uuid = await gate.countingFailure(sender, () =>
        new DumpReceiver(services, sender, gate.maxDumpBytes).receive(request, inQuery),
      );
      response.writeHead(200, { 'content-type': 'text/plain', 'content-length': uuid.length });
      response.end(uuid);
    },
  };
}
