import { z } from 'zod';
import type { Cascade } from '../../engine/grouping/cascade.js';
import type { RunningJob } from '../../jobs/running-job.js';
import type { KeyIndex } from '../../projects/key-index.js';
import {
  isGroupingOutdated,
  recordRegrouping,
  versions,
  versionsOf,
} from '../../projects/plugin-versions.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present } from '../../store/db/session.js';
import { lastGroupId } from '../../store/groups/groups.js';
import { listSplitFields } from '../../store/groups/splits.js';
import { lastOccurrenceId } from '../../store/occurrences/history.js';
import { MoveDestinations } from '../../store/occurrences/move-destinations.js';
import { remarkOccurrences } from '../../store/occurrences/remark-occurrences.js';
import { countStored } from '../../store/occurrences/stored-counts.js';
import { outdateCascades } from '../../store/projects/projects.js';
import { endJob, enqueueJob, unfinishedJobs, type Job } from '../../store/queues/jobs.js';
import { markLeft } from '../carry-over/left-keys.js';
import { followCallers } from '../routing/follow-callers.js';
import { keepOpen, reopenIfRecurred } from '../triage/keep-open.js';
import { restoreGroups } from '../triage/unmerge.js';
import { isInPlace, joinTrees, keysLeft, keysOfClusters, placeCluster } from './apply-plan.js';
import {
  addToFlows,
  rekeyHistory,
  Skipped,
  withoutFailures,
  type Flows,
  type Rekeyed,
} from './history.js';
import { moveToNewKeys } from './move-history.js';
import { hidingOpenBugs, passagesOf } from './outcome.js';
import { planRegrouping, type Cluster, type Plan } from './plan.js';
import { newBranchHeadings, newHeadings, retitle } from './retitle.js';
import { pathToRoot } from './trees.js';

/** A project's plugins as they are now. */
export interface Groupings {
  current(projectId: number): Promise<{ cascade: Cascade; index: KeyIndex }>;
  /** The same, once known bugs have their keys. It takes the project's lock. */
  carriedOver(projectId: number): Promise<{ cascade: Cascade; index: KeyIndex }>;
  /** Drops what is cached, after a commit that failed. */
  forget(projectId: number): void;
}

const CLUSTERS_PER_STEP = 10;
const GROUPS_PER_STEP = 500;
const PROGRESS_EVERY_MS = 250;

const checkpoint = z.object({
  /** The last group from before the job. */
  lastGroupId: z.number().optional(),
  /** Unset until the plan is applied. Until then a restart plans again, which repeats no harm. */
  moving: z
    .object({
      afterId: z.number(),
      lastId: z.number(),
      frozenKeyIds: z.array(z.number()),
      /** Of the plugins that made the plan. */
      versions: versions.default({}),
      revivedIds: z.array(z.number()).default([]),
      skipped: z
        .object({ count: z.number(), plugins: z.array(z.string()) })
        .nullable()
        .default(null),
    })
    .optional(),
});

type Moving = NonNullable<z.output<typeof checkpoint>['moving']>;

/** The errors that a regrouping left where they were, because a plugin failed on them. */
export function skippedBy(job: Job): Moving['skipped'] | undefined {
  return job.kind === 'REGROUP' ? checkpoint.parse(job.checkpoint).moving?.skipped : null;
}

/** A new regrouping replaces one that is under way, whose plan is out of date. */
export async function startRegrouping(
  transaction: ProjectTransaction,
  actor: string | undefined,
): Promise<number> {
  for (const { id } of await unfinishedJobs(transaction, 'REGROUP'))
    await endJob(transaction, id, 'CANCELLED');
  return enqueueJob(transaction, 'REGROUP', { lastGroupId: await lastGroupId(transaction) }, actor);
}

export async function runRegroupJob(running: RunningJob, groupings: Groupings): Promise<void> {
  const { job, database } = running;
  const resumed = checkpoint.parse(job.checkpoint).moving;
  const planning = await groupings.carriedOver(job.projectId);
  const moving = resumed ?? (await planAndPlace(running, planning.cascade));
  const frozen = new Set(moving.frozenKeyIds);
  const { cascade, index } = await groupings.current(job.projectId);
  await index.catchUp(database);
  const destinations = new MoveDestinations();
  let done = resumed ? job.done : 0;
  for await (const rekeyed of rekeyHistory(database, cascade, {
    ...moving,
    projectId: job.projectId,
  })) {
    await running
      .step(async (transaction) => {
        const withNewCaller = await remarkOccurrences(transaction, withoutFailures(rekeyed));
        await moveToNewKeys(
          transaction,
          // Since the last step, a failed commit or a change of plugins may have replaced the index.
          (await groupings.current(job.projectId)).index,
          withoutFailures(rekeyed),
          frozen,
          destinations,
        );
        await followCallers(transaction, withNewCaller);
        done += rekeyed.length;
        return {
          checkpoint: { moving: { ...moving, afterId: present(rekeyed.at(-1)).occurrence.id } },
          done,
        };
      })
      .catch((error: unknown) => {
        groupings.forget(job.projectId);
        throw error;
      });
  }
  if (await isGroupingOutdated(database, job.projectId, cascade.plugins))
    await inSteps(running, await newBranchHeadings(database, job.projectId), retitle);
  await inSteps(running, moving.revivedIds, reopenIfRecurred, CLUSTERS_PER_STEP);
  await running.step(async (transaction) => {
    await recordRegrouping(transaction, moving.versions);
    return {};
  });
}

async function inSteps<Item>(
  running: RunningJob,
  items: Item[],
  work: (transaction: ProjectTransaction, some: Item[]) => Promise<void>,
  size = GROUPS_PER_STEP,
): Promise<void> {
  for (let start = 0; start < items.length; start += size) {
    await running.step(async (transaction) => {
      await work(transaction, items.slice(start, start + size));
      return {};
    });
  }
}

/** Reads the whole history, or that up to an occurrence, telling of its progress. */
export async function readFlows(
  running: RunningJob,
  cascade: Cascade,
  untilId?: number,
  onRekeyed?: (rekeyed: Rekeyed[]) => void,
  splitFields?: string[],
) {
  const { job, database } = running;
  const lastId = untilId ?? (await lastOccurrenceId(database));
  const count = (await countStored(database, 'projectId', [job.projectId])).get(job.projectId) ?? 0;
  const flows: Flows = new Map();
  let done = 0;
  let toldAt = 0;
  for await (const rekeyed of rekeyHistory(database, cascade, {
    projectId: job.projectId,
    afterId: 0,
    lastId,
  })) {
    addToFlows(flows, rekeyed, splitFields);
    onRekeyed?.(rekeyed);
    done += rekeyed.length;
    if (Date.now() - toldAt < PROGRESS_EVERY_MS) continue;
    await running.step(() => ({ phase: 'READING', done, total: Math.max(count, done) }));
    toldAt = Date.now();
  }
  return { flows, lastId, count: done };
}

/** Each join sums up the heir's keys anew, so it takes many emptied homes at once. */
function joinsOf(heirs: Map<number, Cluster>): [Cluster, number[]][] {
  const joins: [Cluster, number[]][] = [];
  const open = new Map<Cluster, number[]>();
  for (const [homeId, heir] of heirs) {
    const homeIds = open.get(heir) ?? [];
    if (homeIds.push(homeId) === 1) joins.push([heir, homeIds]);
    open.set(heir, homeIds.length < GROUPS_PER_STEP ? homeIds : []);
  }
  return joins.toReversed();
}

/** The groups that get their errors back, and have not heard of those that came meanwhile. */
function closedAndReturning({ revivals, ownHomes, groups, trees }: Plan): number[] {
  const roots = [...ownHomes.values()]
    .map((homeId) => trees.rootOf(homeId))
    .filter((id) => typeof id === 'number');
  return [...new Set([...revivals, ...roots])].filter((id) => groups.get(id)?.status !== 'OPEN');
}

async function planAndPlace(running: RunningJob, cascade: Cascade): Promise<Moving> {
  const { job, database } = running;
  const author = { actor: job.startedBy ?? undefined };
  const skipped = new Skipped();
  const fields = await listSplitFields(database, job.projectId);
  const { flows, lastId, count } = await readFlows(
    running,
    cascade,
    undefined,
    (some) => skipped.add(some),
    fields,
  );
  const plan = await planRegrouping(database, job.projectId, flows, {
    plugins: cascade.plugins,
    rematch: true,
    skipped: skipped.sources,
    lastGroupId: checkpoint.parse(job.checkpoint).lastGroupId,
  });
  const hiding = hidingOpenBugs(plan, passagesOf(plan));
  const left = keysLeft(plan);
  await inSteps(running, [...plan.revivals], (transaction, ids) =>
    restoreGroups(transaction, ids, author),
  );
  // A group whose keys have left may be about to get others.
  const lastingIds = new Set(
    plan.clusters.flatMap(({ homeId }) => (homeId ? pathToRoot(plan.groups, homeId) : [])),
  );
  const misplaced = plan.clusters.filter((cluster) => !isInPlace(cluster, plan));
  for (let done = 0; done < misplaced.length; done += CLUSTERS_PER_STEP) {
    const clusters = misplaced.slice(done, done + CLUSTERS_PER_STEP);
    const examples = await keysOfClusters(database, cascade, clusters);
    await running.step(async (transaction) => {
      for (const cluster of clusters)
        await placeCluster(
          transaction,
          cluster,
          examples,
          { lastingIds, frozenKeyIds: plan.frozenKeyIds },
          author,
        );
      return { phase: 'PLANNING', done, total: misplaced.length };
    });
  }
  for (const joins = joinsOf(plan.heirs); joins.length > 0;) {
    await running.step(async (transaction) => {
      for (
        let joined = 0, steps = 0;
        joined < GROUPS_PER_STEP && steps < CLUSTERS_PER_STEP;
        steps += 1
      ) {
        const [heir, homeIds] = joins.pop() ?? [];
        if (!heir || !homeIds) break;
        await joinTrees(transaction, present(heir.homeId), homeIds, author);
        joined += homeIds.length;
      }
      return {};
    });
  }
  const hidingIds = [...hiding].map((future) =>
    typeof future === 'number' ? future : present(future.homeId),
  );
  await inSteps(running, hidingIds, (transaction, ids) =>
    keepOpen(transaction, ids, 'regrouping', author),
  );
  await inSteps(running, left.emptied, (transaction, ids) =>
    markLeft(transaction, ids, { isHomeEmptied: true }),
  );
  for (const [statusThen, keyIds] of left.superseded)
    await inSteps(running, keyIds, (transaction, ids) =>
      markLeft(transaction, ids, { isSuperseded: true, statusThen }),
    );
  if (plan.isUpgrade) await inSteps(running, newHeadings(plan), retitle);
  const moving = {
    afterId: 0,
    lastId,
    frozenKeyIds: [...plan.frozenKeyIds],
    versions: versionsOf(cascade.plugins),
    revivedIds: closedAndReturning(plan),
    skipped: skipped.summary ?? null,
  };
  await running.step(async (transaction) => {
    if (misplaced.length > 0) await outdateCascades(transaction);
    return { checkpoint: { moving }, phase: 'MOVING', done: 0, total: count };
  });
  return moving;
}
