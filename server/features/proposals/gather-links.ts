import type { Cascade } from '../../engine/grouping/cascade.js';
import { pace } from '../../lib/pace.js';
import type { UsageSums } from '../../projects/plugins/usage-sums.js';
import type { Session } from '../../store/db/session.js';
import type { Link } from '../../store/groups/proposals.js';
import { HOUR_MS } from '../../store/tallies/hours.js';
import type { Embedding } from '../semantic/embeddings.js';
import { askPlugin, type Proposer } from './ask-plugin.js';
import { proposersOnAsking } from './proposers.js';
import { Surroundings, type Reach } from './surroundings.js';
import { keepWithinReach } from './within-reach.js';

const GROUPS_PER_STEP = 50;
const SEARCH_MS = 5000;
/** Groups that began further apart are related only by their meaning. */
const RELATED_WITHIN_MS = HOUR_MS;

export interface ProjectInQuery {
  session: Session;
  projectId: number;
  cascade: Cascade;
  /** Unset if embedding is off. */
  embedding: Embedding | undefined;
  usage: UsageSums;
}

/**
 * Asks the plugins that propose on asking about these groups, in this order, until the time is up.
 * `leastScore` is for the plugin that embeds, since it comes from that one's options.
 */
export async function gatherLinks(
  { session, projectId, cascade, embedding, usage }: ProjectInQuery,
  groupIds: number[],
  { leastScore, ...counts }: Pick<Reach, 'keys' | 'nearestInMeaning'> & { leastScore: number },
): Promise<Link[]> {
  const leastMeaning = Math.min(leastScore, embedding?.options.similarThreshold ?? 1);
  const reach = { ...counts, leastMeaning, withinMs: RELATED_WITHIN_MS };
  const surroundings = new Surroundings(session, projectId, cascade, embedding?.space);
  const stopping = AbortSignal.timeout(SEARCH_MS);
  const observe = usage.observerFor(projectId);

  async function linksOf(proposer: Proposer): Promise<Link[]> {
    const embeds = proposer.plugin.name === embedding?.plugin.name;
    const links: Link[] = [];
    for (let at = 0; at < groupIds.length && !stopping.aborted; at += GROUPS_PER_STEP) {
      const some = groupIds.slice(at, at + GROUPS_PER_STEP);
      const proposed: Link[] = [];
      for (const one of await surroundings.of(some, reach)) {
        await pace();
        if (stopping.aborted) break;
        const answer = await askPlugin(proposer, one, { stopping, observe });
        if ('links' in answer)
          proposed.push(...answer.links.filter(({ score }) => !embeds || score >= leastScore));
      }
      links.push(...(await keepWithinReach(session, proposed)));
    }
    return links;
  }

  // Side by side, so that a slow one takes no time from the others.
  return (await Promise.all(proposersOnAsking(cascade.plugins, embedding).map(linksOf))).flat();
}
