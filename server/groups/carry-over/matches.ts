import type { Matching } from '../../engine/grouping/key.js';
import { Matchers } from '../../engine/grouping/matchers.js';
import type { ConfiguredPlugin } from '../../engine/grouping/settings.js';
import { pace } from '../../lib/pace.js';
import { present, type Session } from '../../store/db/session.js';
import { findPlacements } from '../../store/keys/placements.js';
import type { Flow, Flows } from '../regroup/history.js';

export interface MatchedFlow {
  flow: Flow;
  /** The earlier key that a matcher would attach it to. */
  partner?: { hash: string; matching: Matching };
}

/**
 * Matches the new keys as if they had arrived, after those that are stored already. A matcher learns
 * from its matches: left on its own, a vague key would take in every new bug of its function.
 */
export async function matchFlows(
  session: Session,
  projectId: number,
  flows: Flows,
  plugins: ConfiguredPlugin[],
): Promise<MatchedFlow[]> {
  const stored = await findPlacements(session, projectId, [...flows.keys()]);
  const ageOf = ({ hash }: Flow) => stored.get(hash)?.keyId ?? Number.MAX_SAFE_INTEGER;
  const ordered = [...flows.values()].toSorted((a, b) => ageOf(a) - ageOf(b));
  const matchers = new Matchers(plugins);
  const matched: MatchedFlow[] = [];
  for (const [number, flow] of ordered.entries()) {
    await pace();
    const matching = matchers.match(flow);
    const { match } = matching;
    matchers.add(number, flow, match?.id);
    matched.push({ flow, partner: match && { hash: present(ordered[match.id]).hash, matching } });
  }
  return matched;
}
