import type { Outlet, Stream } from '../../features/live/stream.js';
import { demand, denied, hasGrant } from '../access/principal.js';
import type { Context } from './context.js';

/** The parts of a stream that stand for its client, who reads some projects or, for null, all. */
export function subscriberOf(
  outlet: unknown,
  { authenticator, caller, principal: atStart, slowSubscriberMs }: Context,
  reach: number | number[] | null,
): Omit<Stream, 'deliveries'> {
  return {
    access: {
      name: JSON.stringify([reach, caller.credentials, atStart?.grants]),
      async check() {
        const principal = await authenticator.identifyAny(caller.credentials);
        for (const projectId of [reach].flat()) demand(principal, 'read', projectId);
        // Its results are worked out with the roles that it began with.
        if (atStart?.grants.some((grant) => !hasGrant(principal, grant)))
          throw denied(principal, 'Your roles have changed. Subscribe again.');
      },
    },
    outlet: outlet as Outlet,
    stall: { afterMs: slowSubscriberMs, cutOff: () => caller.cutOff() },
  };
}
