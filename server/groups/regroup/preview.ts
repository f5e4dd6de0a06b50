import type { Cascade } from '../../engine/grouping/cascade.js';
import { mapPaced, pace } from '../../lib/pace.js';
import type { Session } from '../../store/db/session.js';
import type { GroupStatus } from '../../store/groups/group-filter.js';
import { listSplitFields } from '../../store/groups/splits.js';
import { lastOccurrenceId, startOfLatest } from '../../store/occurrences/history.js';
import type { Destination } from './future-routes.js';
import { addToFlows, rekeyHistory, Skipped, type Flows, type Rekeyed } from './history.js';
import { hidingOpenBugs, passagesOf, statusBefore } from './outcome.js';
import { planRegrouping, type Plan } from './plan.js';

/** The errors of one present group that would be in one future group. */
export interface Portion {
  groupId: number;
  futureTitle: string;
  /** The stored reports of older shadows lack it. */
  futureStatus?: GroupStatus;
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
  reopenedCount?: number;
  skipped?: Skipped['summary'];
}

/** What regrouping with this cascade would do to the latest errors. Nothing is changed. */
export async function previewRegrouping(
  session: Session,
  projectId: number,
  cascade: Cascade,
  last: number,
  onRekeyed?: (rekeyed: Rekeyed) => void,
): Promise<Preview & { flows: Flows }> {
  const lastId = await lastOccurrenceId(session);
  const afterId = await startOfLatest(session, projectId, last);
  const flows: Flows = new Map();
  const fields = await listSplitFields(session, projectId);
  const skipped = new Skipped();
  let examined = 0;
  for await (const rekeyed of rekeyHistory(session, cascade, { projectId, afterId, lastId })) {
    await mapPaced(rekeyed, (one) => {
      addToFlows(flows, [one], fields);
      onRekeyed?.(one);
    });
    skipped.add(rekeyed);
    examined += rekeyed.length;
  }
  const isComplete = afterId === 0;
  const plan = await planRegrouping(session, projectId, flows, {
    plugins: cascade.plugins,
    rematch: isComplete,
    skipped: skipped.sources,
  });
  await pace();
  return { examined, isComplete, flows, skipped: skipped.summary, ...effectsOf(plan) };
}

export function effectsOf(plan: Plan): Pick<Preview, 'merges' | 'splits' | 'reopenedCount'> {
  const passages = passagesOf(plan);
  const reopened = hidingOpenBugs(plan, passages);
  const byFuture = new Map<Destination['id'], Map<number, Portion>>();
  for (const { groupId, to, count, exampleId } of passages) {
    const portions = byFuture.get(to.id) ?? new Map<number, Portion>();
    const futureStatus = reopened.has(to.origin) ? 'OPEN' : statusBefore(plan, to.origin);
    const portion = portions.get(groupId) ?? {
      groupId,
      futureTitle: to.title,
      futureStatus,
      count: 0,
      exampleId,
    };
    portion.count += count;
    byFuture.set(to.id, portions.set(groupId, portion));
  }
  const futures = [...byFuture.values()].map((portions) => [...portions.values()]);
  const byPresent = new Map<number, Portion[]>();
  for (const portion of futures.flat()) {
    const portions = byPresent.get(portion.groupId) ?? [];
    portions.push(portion);
    byPresent.set(portion.groupId, portions);
  }
  return {
    merges: largestSets(futures),
    splits: largestSets([...byPresent.values()]),
    reopenedCount: reopened.size,
  };
}

function largestSets(sets: Portion[][]): Portion[][] {
  const size = (portions: Portion[]) => portions.reduce((sum, { count }) => sum + count, 0);
  return sets
    .filter((portions) => portions.length > 1)
    .map((portions) => portions.toSorted((a, b) => b.count - a.count))
    .toSorted((a, b) => size(b) - size(a));
}
