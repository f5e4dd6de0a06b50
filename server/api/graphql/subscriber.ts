import type { Outlet, Stream } from '../../features/live/stream.js';
import { demand } from '../access/principal.js';
import type { Context } from './context.js';

/** The parts of a stream that stand for its client, who reads one project or, for null, all. */
export function subscriberOf(
  outlet: unknown,
  { authenticator, caller, slowSubscriberMs }: Context,
  projectId: number | null,
): Omit<Stream, 'deliveries'> {
  return {
    access: {
      name: `${projectId} ${caller.secret}`,
      check: async () => demand(await authenticator.identify(caller.secret), 'read', projectId),
    },
    outlet: outlet as Outlet,
    stall: { afterMs: slowSubscriberMs, cutOff: () => caller.cutOff() },
  };
}
