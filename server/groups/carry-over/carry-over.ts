import type { Cascade } from '../../engine/grouping/cascade.js';
import type { Plugin } from '../../engine/grouping/plugin.js';
import type { RunningJob } from '../../jobs/running-job.js';
import {
  findChangedPlugins,
  findOutdatedPlugins,
  hasChangeToCarry,
  recordChangeCarried,
  recordOutdatedHistory,
  recordVersions,
} from '../../projects/plugin-versions.js';
import type { Database, ProjectTransaction } from '../../store/db/database.js';
import type { Session } from '../../store/db/session.js';
import { lastGroupId } from '../../store/groups/groups.js';
import { firstOfKeys, lastOccurrenceId, latestOfKeys } from '../../store/occurrences/history.js';
import { findVariedOccurrences, type Effort } from '../../store/occurrences/varied-occurrences.js';
import { outdateCascades } from '../../store/projects/projects.js';
import { enqueueJob, unfinishedJobs } from '../../store/queues/jobs.js';
import {
  addToFlows,
  exampleOf,
  OCCURRENCES_PER_READ,
  rekeyByIds,
  type Flow,
  type Flows,
} from '../regroup/history.js';
import { readFlows, type Groupings } from '../regroup/regroup-job.js';
import { carryKeys } from './carry-keys.js';
import { change, type Change } from './change.js';
import { matchFlows } from './matches.js';
import { carrySameBugs, findSameBugs } from './same-bugs.js';
import { Sightings } from './sightings.js';
import { planSuperseding, supersede } from './supersede.js';

/** Intake waits for two searches of a long history, and for what they find to be keyed. */
const FIRST_PASS: Effort = { mostErrors: 20_000, longestMs: 2000 };
/** Only a slow plugin comes near it. */
const LONGEST_KEYING_MS = 10_000;

/**
 * Keeps known bugs in their groups when their keys have changed. It comes before any error is taken, so
 * it reads only a varied sample of a long history. Nothing records it as done until it is whole, and a
 * repeat of it does no harm.
 *
 * Gives whether the project's cascades may have been outdated.
 */
export async function carryOverIfNeeded(
  database: Database,
  projectId: number,
  cascade: Cascade,
  effort = FIRST_PASS,
): Promise<boolean> {
  const isUpgraded = await carryUpgrade(database, projectId, cascade, effort);
  return (await carryChange(database, projectId, cascade, effort)) || isUpgraded;
}

/** For a change that a person made. The sample has errors of every key, so no job need follow. */
async function carryChange(
  database: Database,
  projectId: number,
  cascade: Cascade,
  effort: Effort,
) {
  if (!(await hasChangeToCarry(database, projectId))) return false;
  const { flows } = await readSample(database, projectId, cascade, effort);
  const { sameBugs } = await findSameBugs(database, projectId, flows);
  for await (const some of withExamples(database, cascade, sameBugs))
    await database.writeProject(projectId, (transaction) => carrySameBugs(transaction, some));
  await database.writeProject(projectId, async (transaction) => {
    await recordChangeCarried(transaction);
    await outdateCascades(transaction);
  });
  return true;
}

/** For new versions of the server's own plugins. A job then reads what the sample left out. */
async function carryUpgrade(
  database: Database,
  projectId: number,
  cascade: Cascade,
  effort: Effort,
) {
  const { plugins } = cascade;
  const changed = await findChangedPlugins(database, projectId, plugins);
  if (!changed) return false;
  // Another server may finish first, and take errors that this pass knows nothing of.
  const whilePending = (work: (transaction: ProjectTransaction) => Promise<unknown>) =>
    database.writeProject(projectId, async (transaction) => {
      const isPending = !!(await findChangedPlugins(transaction, projectId, plugins));
      if (isPending) await work(transaction);
      return isPending;
    });
  if (changed.length === 0) {
    await whilePending((transaction) => recordVersions(transaction, plugins));
    return false;
  }

  const pending = await changeOf(database, changed);
  await whilePending((transaction) => recordOutdatedHistory(transaction, plugins));
  const { flows, sightings } = await readSample(database, projectId, cascade, effort);
  for await (const keys of planSuperseding(database, projectId, flows, pending))
    if (!(await whilePending((transaction) => supersede(transaction, keys)))) return true;
  const matched = await matchFlows(database, projectId, flows, plugins);
  for await (const some of withExamples(database, cascade, matched))
    if (!(await whilePending((transaction) => carryKeys(transaction, some, sightings, pending))))
      return true;
  await whilePending(async (transaction) => {
    await recordVersions(transaction, plugins);
    await outdateCascades(transaction);
    await enqueueJob(transaction, 'CARRY_OVER', pending);
  });
  return true;
}

async function changeOf(session: Session, changed: Plugin[]) {
  return {
    plugins: changed.map(({ name }) => name),
    hasTemplates: changed.some((plugin) => plugin.template !== undefined),
    lastGroupId: await lastGroupId(session),
    lastId: await lastOccurrenceId(session),
    isRepeat: false,
  } satisfies Change;
}

/** Keeps known bugs in their groups through a change of what is scrubbed. Gives what the change does. */
export async function carryOverAround<Result>(
  database: Database,
  projectId: number,
  makeChange: () => Promise<Result>,
): Promise<Result> {
  const pending = { ...(await changeOf(database, [])), hasTemplates: true };
  const result = await makeChange();
  await database.writeProject(projectId, (transaction) =>
    enqueueJob(transaction, 'CARRY_OVER', pending),
  );
  return result;
}

/** Until a regrouping, a deleted key may be all that told of errors which older keys still hold. */
export async function carryOverAgain(transaction: ProjectTransaction, { plugins }: Cascade) {
  const outdated = await findOutdatedPlugins(transaction, transaction.project.id, plugins);
  if (outdated.length === 0) return;
  const jobs = await unfinishedJobs(transaction, 'CARRY_OVER');
  if (jobs.some(({ state }) => state === 'QUEUED')) return;
  const pending = { ...(await changeOf(transaction, outdated)), isRepeat: true };
  await enqueueJob(transaction, 'CARRY_OVER', pending);
}

export async function runCarryOverJob(running: RunningJob, groupings: Groupings): Promise<void> {
  const { job, database } = running;
  const pending = change.parse(job.checkpoint);
  const { cascade } = await groupings.carriedOver(job.projectId);
  const sightings = new Sightings();
  const { flows } = await readFlows(running, cascade, pending.lastId, (rekeyed) =>
    sightings.add(rekeyed),
  );
  let done = 0;
  const matched = await matchFlows(database, job.projectId, flows, cascade.plugins);
  for await (const some of withExamples(database, cascade, matched)) {
    await running.step(async (transaction) => {
      if (await carryKeys(transaction, some, sightings, pending))
        await outdateCascades(transaction);
      return { phase: 'PLANNING', done: (done += some.length), total: flows.size };
    });
  }
}

async function readSample(database: Database, projectId: number, cascade: Cascade, effort: Effort) {
  const flows: Flows = new Map();
  const sightings = new Sightings();
  async function read(ids: number[], deadline: number) {
    while (ids.length > 0 && performance.now() < deadline) {
      const rekeyed = await rekeyByIds(database, cascade, ids.splice(0, OCCURRENCES_PER_READ));
      addToFlows(flows, rekeyed);
      sightings.add(rekeyed);
      // Intake must not wait on a plugin that fails on everything. The job tries the rest.
      if (flows.size === 0) return;
    }
  }
  const samples = new Set([
    ...(await latestOfKeys(database, projectId)),
    ...(await firstOfKeys(database, projectId)),
  ]);
  await read([...samples], Infinity);
  if (flows.size > 0) {
    const varied = new Set((await findVariedOccurrences(database, projectId, effort)).flat());
    const unread = [...varied].filter((id) => !samples.has(id));
    await read(unread, performance.now() + LONGEST_KEYING_MS);
  }
  return { flows, sightings };
}

/** A few flows at a time, each with its full key. Plugins run here, outside the lock. */
async function* withExamples<Item extends { flow: Flow }>(
  database: Database,
  cascade: Cascade,
  items: Item[],
) {
  const rest = [...items];
  while (rest.length > 0) {
    const some = rest.splice(0, OCCURRENCES_PER_READ);
    const ids = some.map(({ flow }) => exampleOf(flow));
    const rekeyed = await rekeyByIds(database, cascade, ids);
    const examples = new Map(rekeyed.map((example) => [example.key.hash, example]));
    yield some.flatMap((one) => {
      const example = examples.get(one.flow.hash);
      return example ? [{ ...one, example }] : [];
    });
  }
}
