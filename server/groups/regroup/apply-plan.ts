import type { Cascade } from '../../engine/grouping/cascade.js';
import { withMatching } from '../../engine/grouping/key.js';
import type { ProjectTransaction } from '../../store/db/database.js';
import { present, type Session } from '../../store/db/session.js';
import { logActivity, type Author } from '../../store/groups/activity.js';
import { GROUP_STATUSES } from '../../store/groups/group-filter.js';
import { findGroupStates, triageOf, titleOf } from '../../store/groups/group-states.js';
import { recountGroups } from '../../store/groups/group-totals.js';
import { findKeylessGroupIds } from '../../store/groups/groups.js';
import { insertGroup, insertNumberedKeys, withNewKeyIds } from '../../store/groups/new-rows.js';
import { updateGroups } from '../../store/groups/update-groups.js';
import { findPlacements } from '../../store/keys/placements.js';
import { updateKeys } from '../../store/keys/update-keys.js';
import { dropCarried } from '../carry-over/former-keys.js';
import { isLeft, unmarkLeft } from '../carry-over/left-keys.js';
import { errorsSince } from '../triage/keep-open.js';
import { absorb } from '../triage/merge.js';
import { checkForRegression } from '../triage/regressions.js';
import { currentGroup, currentGroups } from '../triage/targets.js';
import { exampleOf, rekeyByIds, type Rekeyed } from './history.js';
import { statusOfHome } from './open-bugs.js';
import type { Cluster, Plan } from './plan.js';

/** Whether the cluster is already a group with just these keys in it. */
export function isInPlace(
  { members, homeId }: Cluster,
  { lineages, frozenKeyIds, returningHashes }: Plan,
): boolean {
  return members.every(
    ({ flow }) =>
      !returningHashes.has(flow.hash) &&
      [...flow.sources.keys()].every((keyId) => {
        const { base } = present(lineages.get(keyId));
        return frozenKeyIds.has(keyId) || (base.hash === flow.hash && base.homeId === homeId);
      }),
  );
}

/** The full keys of a cluster, which the plan does not hold. Plugins run here, outside the lock. */
export async function keysOfClusters(session: Session, cascade: Cascade, clusters: Cluster[]) {
  const ids = clusters.flatMap(({ members }) => members.map(({ flow }) => exampleOf(flow)));
  return new Map(
    (await rekeyByIds(session, cascade, ids)).map((rekeyed) => [rekeyed.key.hash, rekeyed]),
  );
}

/** Gives a cluster its home and puts its keys there. Its occurrences follow later. */
export async function placeCluster(
  transaction: ProjectTransaction,
  cluster: Cluster,
  examples: Map<string, Rekeyed>,
  { lastingIds, frozenKeyIds }: { lastingIds: Set<number>; frozenKeyIds: Set<number> },
  author: Author,
): Promise<void> {
  const homeId = await prepareHome(transaction, cluster, author);
  const { id: groupId } = await currentGroup(transaction, homeId);
  const known = await findPlacements(
    transaction,
    transaction.project.id,
    cluster.members.map(({ flow }) => flow.hash),
  );
  const unknown = cluster.members.filter(
    ({ flow }) => !known.has(flow.hash) && examples.has(flow.hash),
  );
  const added = await withNewKeyIds(transaction, unknown);
  const idOfNumber = new Map([
    ...cluster.members.map(({ flow, number }) => [number, known.get(flow.hash)?.keyId] as const),
    ...added.map(([id, { number }]) => [number, id] as const),
  ]);
  await insertNumberedKeys(
    transaction,
    added.map(([keyId, { flow, matching = { steps: [] } }]) => {
      const { key, event } = present(examples.get(flow.hash));
      const matchedKeyId = matching.match && idOfNumber.get(matching.match.id);
      const match =
        matching.match && matchedKeyId ? { ...matching.match, id: matchedKeyId } : undefined;
      const explanation = withMatching(key.explanation, { ...matching, match });
      return { key: { ...key, explanation }, event, keyId, homeId, groupId, matchedKeyId };
    }),
  );

  const returning = [...known].flatMap(([hash, { keyId, carried }]) => {
    const key = isLeft(carried) && examples.get(hash)?.key;
    return key ? [[keyId, key] as const] : [];
  });
  await unmarkLeft(transaction, new Map(returning));
  const carriedIds = [...known.values()].flatMap(({ keyId, carried }) => (carried ? keyId : []));
  await dropCarried(transaction, carriedIds, frozenKeyIds);
  const strays = [...known.values()].filter((place) => place.homeId !== homeId);
  const strayIds = strays.map(({ keyId }) => keyId);
  await updateKeys(transaction, strayIds, { homeId, groupId, matchedKeyId: null });
  const left = strays.map((place) => place.groupId).filter((id) => id !== groupId);
  if (left.length > 0) await recountGroups(transaction, [groupId, ...left]);
  await absorbEmptied(
    transaction,
    groupId,
    left.filter((id) => !lastingIds.has(id)),
    author,
  );
}

async function prepareHome(
  transaction: ProjectTransaction,
  cluster: Cluster,
  author: Author,
): Promise<number> {
  const { flow } = present(cluster.members[0]);
  const { title, homeId } = cluster;
  if (homeId === undefined) {
    const origin = await currentGroup(transaction, cluster.originId);
    cluster.homeId = await insertGroup(
      transaction,
      { ...flow, title },
      { ...triageOf(origin), splitIds: [...new Set(cluster.splitIds)] },
    );
    await logActivity(transaction, [
      {
        groupId: origin.id,
        kind: 'REGROUPED',
        reason: `Regrouping split off "${title}".`,
        ...author,
      },
      {
        groupId: cluster.homeId,
        kind: 'REGROUPED',
        reason: `Regrouping split it off from "${titleOf(origin)}".`,
        ...author,
      },
    ]);
    return cluster.homeId;
  }
  const home = present((await findGroupStates(transaction, [homeId])).get(homeId));
  if (!cluster.isGuest)
    await updateGroups(transaction, [homeId], {
      title,
      culprit: flow.culprit ?? null,
      environment: flow.environment ?? null,
      splitIds: [...new Set([...home.splitIds, ...cluster.splitIds])],
    });
  await logActivity(transaction, [
    { groupId: homeId, kind: 'REGROUPED', reason: 'Regrouping changed its keys.', ...author },
  ]);
  transaction.changes.push(['groupUpdated', home.rootId, 'rearranged']);
  return homeId;
}

/** A group that began after the history was read is in no plan, but its id must still resolve. */
async function absorbEmptied(
  transaction: ProjectTransaction,
  groupId: number,
  ids: number[],
  author: Author,
) {
  const emptied = await findKeylessGroupIds(transaction, ids);
  if (emptied.length > 0) await joinTrees(transaction, groupId, emptied, author);
}

/** Merges whole trees, so that what a person merged with an emptied home stays with its errors. */
export async function joinTrees(
  transaction: ProjectTransaction,
  homeId: number,
  otherIds: number[],
  author: Author,
) {
  const [target, ...others] = await currentGroups(transaction, [homeId, ...otherIds]);
  const heir = present(target);
  const open = heir.status === 'OPEN' ? [] : others.filter(({ status }) => status === 'OPEN');
  const errors = await errorsSince(transaction, open, heir.statusChangedAt);
  await absorb(transaction, heir, others, author, true);
  // Had they gone to this group at once, they might have reopened it.
  if (errors.length > 0) await checkForRegression(transaction, heir, errors);
}

/** The keys that no error gets any more: by whether their home is emptied, or goes on with other keys. */
export function keysLeft({ clusters, heirs, lineages, frozenKeyIds, groups, skipped }: Plan) {
  const wanted = new Set(clusters.flatMap(({ members }) => members.map(({ flow }) => flow.hash)));
  const all = [...lineages.values(), ...skipped.map(({ lineage }) => lineage)];
  const kept = new Set(all.flatMap(({ own, base }) => (frozenKeyIds.has(own.id) ? base.id : [])));
  const left = new Map(
    all.flatMap(({ base }) =>
      wanted.has(base.hash) || kept.has(base.id) ? [] : [[base.id, base.homeId]],
    ),
  );
  const taken = new Set(clusters.flatMap(({ homeId, isGuest }) => (isGuest ? [] : homeId)));
  const idsWhere = (test: (homeId: number) => boolean) =>
    [...left].flatMap(([id, homeId]) => (test(homeId) ? id : []));
  return {
    emptied: idsWhere((homeId) => heirs.has(homeId)),
    superseded: GROUP_STATUSES.map(
      (status) =>
        [
          status,
          idsWhere((homeId) => taken.has(homeId) && statusOfHome(groups, homeId) === status),
        ] as const,
    ),
  };
}
