import { z } from 'zod';
import type { Cascade } from '../../grouping/cascade.js';
import type { RunningJob } from '../../jobs/running-job.js';
import type { Database, ProjectTransaction } from '../../store/database.js';
import { enqueueJob } from '../../store/jobs.js';
import { findLineages } from '../../store/lineage.js';
import { newKeyRow } from '../../store/new-rows.js';
import { latestOfKeys } from '../../store/history.js';
import { findPlacements } from '../../store/place-keys.js';
import { present } from '../../store/session.js';
import { sql } from '../../store/sql.js';
import { mirror } from '../derived-keys.js';
import { currentGroups } from '../targets.js';
import { joinTrees } from './apply-plan.js';
import {
  addToFlows,
  exampleOf,
  OCCURRENCES_PER_READ,
  rekeyByIds,
  type Flow,
  type Flows,
  type Rekeyed,
} from './history.js';
import { readFlows, type Groupings } from './regroup-job.js';

const versions = z.record(z.string(), z.number());

/**
 * Keeps known bugs in their groups when a plugin's version has changed. Before any error is taken,
 * each key's latest occurrence is re-keyed; a job then does the same for the whole history.
 */
export async function carryOverIfNeeded(
  database: Database,
  projectId: number,
  cascade: Cascade,
): Promise<void> {
  const { pluginVersions } = await database.prisma.project.findUniqueOrThrow({
    where: { id: projectId },
  });
  const recorded = versions.parse(JSON.parse(pluginVersions));
  const current = cascade.plugins
    .filter(({ enabled }) => enabled)
    .map(({ plugin }) => [plugin.name, plugin.version] as const);
  if (current.every(([name, version]) => recorded[name] === version)) return;
  const changed = current.filter(
    ([name, version]) => Object.hasOwn(recorded, name) && recorded[name] !== version,
  );

  const [lastGroupId = 0] = await database.ids(
    sql`SELECT id FROM "Group" ORDER BY id DESC LIMIT 1`,
  );
  if (changed.length > 0) {
    const latestIds = await latestOfKeys(database, projectId);
    while (latestIds.length > 0) {
      const flows: Flows = new Map();
      const rekeyed = await rekeyByIds(
        database,
        cascade,
        latestIds.splice(0, OCCURRENCES_PER_READ),
      );
      addToFlows(flows, rekeyed);
      // Intake must not wait on a plugin that fails on everything. The job tries the rest.
      if (flows.size === 0) break;
      await database.writeProject(projectId, (transaction) =>
        carryKeys(transaction, [...flows.values()], rekeyed, lastGroupId),
      );
    }
  }
  await database.writeProject(projectId, async (transaction) => {
    const record = JSON.stringify({ ...recorded, ...Object.fromEntries(current) });
    // Another server may have got here first.
    const isFirst = await transaction.run(sql`UPDATE "Project" SET "pluginVersions" = ${record}
      WHERE id = ${projectId} AND "pluginVersions" = ${pluginVersions}`);
    if (isFirst && changed.length > 0) await enqueueJob(transaction, 'CARRY_OVER', { lastGroupId });
  });
}

export async function runCarryOverJob(running: RunningJob, groupings: Groupings): Promise<void> {
  const { job, database } = running;
  const { lastGroupId } = z.object({ lastGroupId: z.number() }).parse(job.checkpoint);
  const { cascade } = await groupings.current(job.projectId);
  const flows = [...(await readFlows(running, cascade)).flows.values()];
  for (let done = 0; done < flows.length;) {
    const some = flows.slice(done, (done += OCCURRENCES_PER_READ));
    const examples = await rekeyByIds(database, cascade, some.map(exampleOf));
    await running.step(async (transaction) => {
      await carryKeys(transaction, some, examples, lastGroupId);
      return { phase: 'PLANNING', done: Math.min(done, flows.length), total: flows.length };
    });
  }
}

/** Gives each new key the home of its errors. No occurrence moves: the old keys stay where they are. */
async function carryKeys(
  transaction: ProjectTransaction,
  flows: Flow[],
  examples: Rekeyed[],
  lastGroupId: number,
) {
  const lineages = await findLineages(
    transaction,
    flows.flatMap(({ sources }) => [...sources.keys()]),
  );
  const known = await findPlacements(
    transaction,
    transaction.project.id,
    flows.map(({ hash }) => hash),
  );
  const exampleFor = new Map(examples.map((example) => [example.key.hash, example]));
  const carried = flows.flatMap(({ hash, sources }) => {
    // The first pass has one error of each key. The latest then wins, as an earlier one may be of
    // a key that new errors had stopped getting, after a change of settings.
    const largestFirst = [...sources].toSorted(
      ([, a], [, b]) => b.count - a.count || b.exampleId - a.exampleId,
    );
    const from = largestFirst
      .flatMap(([keyId]) => lineages.get(keyId)?.base ?? [])
      .find((base) => base.hash !== hash);
    return from && exampleFor.has(hash) ? [{ hash, from }] : [];
  });
  const added = await transaction.withNewIds(
    'Key',
    carried.filter(({ hash }) => !known.has(hash)),
  );
  await transaction.insert(
    'Key',
    added.map(([keyId, { hash, from }]) => ({
      ...newKeyRow(transaction, present(exampleFor.get(hash)), { ...from, keyId }),
      formerKeyId: from.id,
    })),
  );
  for (const [keyId, { hash, from }] of added) known.set(hash, { ...from, keyId });
  // The router derives keys as it needs them, but would not know of those that a person has moved.
  for (const { hash, sources } of flows) {
    const place = known.get(hash);
    for (const lineage of [...sources.keys()].flatMap((keyId) => lineages.get(keyId) ?? [])) {
      const isMoved = lineage.derived.some(({ homeId, viaGroupId }) => homeId !== viaGroupId);
      if (isMoved && place?.homeId === lineage.base.homeId)
        await mirror(transaction, lineage, place);
    }
  }
  // An error may have started a group for a known bug before this job came to its key.
  for (const { hash, from } of carried) {
    const homeId = known.get(hash)?.homeId ?? 0;
    if (homeId <= lastGroupId || from.homeId > lastGroupId) continue;
    await mergeBack(transaction, from.homeId, homeId);
  }
}

async function mergeBack(transaction: ProjectTransaction, oldId: number, youngId: number) {
  const [old, young] = await currentGroups(transaction, [oldId, youngId]);
  // A person may have split it off since.
  if (!old || !young || young.isCurated) return;
  await joinTrees(transaction, old.id, [young.id], {});
}
