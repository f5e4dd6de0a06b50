import type { Outlet, Stream } from '../../features/live/stream.js';
import { demand } from '../access/principal.js';
import type { Context } from './context.js';

/** The parts of a stream that stand for its client, who reads some projects or, for null, all. */
export function subscriberOf(
  outlet: unknown,
  { authenticator, caller, slowSubscriberMs }: Context,
  reach: number | number[] | null,
): Omit<Stream, 'deliveries'> {
  return {
    access: {
      name: JSON.stringify([reach, caller.credentials]),
      async check() {
        const principal = await authenticator.identifyAny(caller.credentials);
        for (const projectId of [reach].flat()) demand(principal, 'read', projectId);
      },
    },
    outlet: outlet as Outlet,
    stall: { afterMs: slowSubscriberMs, cutOff: () => caller.cutOff() },
  };
}
