import type { Cascade } from '../../engine/grouping/cascade.js';
import { mapPaced, pace } from '../../lib/pace.js';
import { present, type Session } from '../../store/db/session.js';
import { lastOccurrenceId, startOfLatest } from '../../store/occurrences/history.js';
import { isSplitOff } from '../routing/derived-keys.js';
import { addToFlows, rekeyHistory, type Flows, type Rekeyed } from './history.js';
import { planRegrouping, type Plan } from './plan.js';
import type { Future } from './trees.js';

/** The errors of one present group that would be in one future group. */
export interface Portion {
  groupId: number;
  futureTitle: string;
  count: number;
  exampleId: number;
}

export interface Preview {
  examined: number;
  isComplete: boolean;
  /** Each is the portions of one future group, largest first. */
  merges: Portion[][];
  /** Each is the portions of one present group, largest first. */
  splits: Portion[][];
}

/** What regrouping with this cascade would do to the latest errors. Nothing is changed. */
export async function previewRegrouping(
  session: Session,
  projectId: number,
  cascade: Cascade,
  last: number,
  onRekeyed?: (rekeyed: Rekeyed) => void,
): Promise<Preview> {
  const lastId = await lastOccurrenceId(session);
  const afterId = await startOfLatest(session, projectId, last);
  const flows: Flows = new Map();
  let examined = 0;
  for await (const rekeyed of rekeyHistory(session, cascade, { projectId, afterId, lastId })) {
    await mapPaced(rekeyed, (one) => {
      addToFlows(flows, [one]);
      onRekeyed?.(one);
    });
    examined += rekeyed.length;
  }
  const isComplete = afterId === 0;
  const plan = await planRegrouping(session, projectId, flows, {
    plugins: cascade.plugins,
    rematch: isComplete,
  });
  await pace();
  return { examined, isComplete, ...effectsOf(plan) };
}

export function effectsOf(plan: Plan): Pick<Preview, 'merges' | 'splits'> {
  const futureOf = (start: Future) => plan.trees.rootOf(start);
  const byFuture = new Map<Future, Map<number, Portion>>();
  for (const cluster of plan.clusters) {
    for (const [keyId, { count, exampleId }] of cluster.members.flatMap(({ flow }) => [
      ...flow.sources,
    ])) {
      const { own, base, derived } = present(plan.lineages.get(keyId));
      const stays =
        plan.frozenKeyIds.has(keyId) ||
        (derived.length > 0 && futureOf(base.homeId) === futureOf(cluster)) ||
        isSplitOff({ own, base, derived }, plan.groups);
      const future = futureOf(stays ? own.homeId : cluster);
      const portions = byFuture.get(future) ?? new Map<number, Portion>();
      const futureTitle = stays ? present(plan.groups.get(own.groupId)).title : cluster.title;
      const portion = portions.get(own.groupId) ?? {
        groupId: own.groupId,
        futureTitle,
        count: 0,
        exampleId,
      };
      portion.count += count;
      byFuture.set(future, portions.set(own.groupId, portion));
    }
  }
  const futures = [...byFuture.values()].map((portions) => [...portions.values()]);
  const byPresent = new Map<number, Portion[]>();
  for (const portion of futures.flat()) {
    const portions = byPresent.get(portion.groupId) ?? [];
    portions.push(portion);
    byPresent.set(portion.groupId, portions);
  }
  return { merges: largestSets(futures), splits: largestSets([...byPresent.values()]) };
}

function largestSets(sets: Portion[][]): Portion[][] {
  const size = (portions: Portion[]) => portions.reduce((sum, { count }) => sum + count, 0);
  return sets
    .filter((portions) => portions.length > 1)
    .map((portions) => portions.toSorted((a, b) => b.count - a.count))
    .toSorted((a, b) => size(b) - size(a));
}
