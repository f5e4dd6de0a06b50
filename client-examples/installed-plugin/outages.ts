// When a service is down, every call to it fails in a place of its own. This makes them one group.
//   sheaf group --plugin outages.ts errors.jsonl
import { definePlugin, z, type Exception } from 'sheaf/plugin';

/** As Node writes it: `connect ECONNREFUSED 10.0.0.5:5432`. */
const FAILED_CONNECTION = /\bconnect E(?:CONNREFUSED|HOSTUNREACH|TIMEDOUT) \S+:(\d+)/;

function portOf({ message = '', causes }: Exception): string | undefined {
  return FAILED_CONNECTION.exec(message)?.[1] ?? causes.map(portOf).find(Boolean);
}

export default definePlugin({
  name: 'outages',
  version: 1,
  description: 'Makes one group of all failures to reach a service.',
  options: z.strictObject({
    services: z
      .record(z.string(), z.string())
      .default({ 5432: 'PostgreSQL', 6379: 'Redis' })
      .describe('The name of the service on each port.'),
  }),
  key(error, { options }) {
    const port = portOf(error);
    const service = port && options.services[port];
    if (!service) return null;
    return {
      parts: [service],
      title: `${service} is unreachable`,
      reason: `A connection to port ${port} failed.`,
    };
  },
});
