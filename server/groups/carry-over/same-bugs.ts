// A person's change may be a change of mind. So a group goes on only if the change leaves it as it is,
// under another key: all its errors get one new key, and no other group's do.
import type { ProjectTransaction } from '../../store/db/database.js';
import { present, type Session } from '../../store/db/session.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import { findLineages, type Lineage } from '../../store/groups/lineage.js';
import { insertKeys } from '../../store/groups/new-rows.js';
import { findKeys } from '../../store/keys/keys.js';
import { findPlacements } from '../../store/keys/placements.js';
import { giveUpHashes } from '../../store/keys/update-keys.js';
import type { Flow, Flows, Rekeyed } from '../regroup/history.js';
import { retitle } from '../regroup/retitle.js';
import { mirror } from '../routing/derived-keys.js';
import { markLeft } from './left-keys.js';

export interface SameBug {
  flow: Flow;
  /** Of the keys that its errors have now. They have one home. */
  lineages: Lineage[];
}

/** Also gives the groups that have errors whose key would change. */
export async function findSameBugs(session: Session, projectId: number, flows: Flows) {
  const all = [...flows.values()];
  const byKey = await findLineages(
    session,
    all.flatMap(({ sources }) => [...sources.keys()]),
  );
  const holders = await findPlacements(session, projectId, [...flows.keys()]);
  const moves = all.map((flow) => ({
    flow,
    lineages: [...flow.sources.keys()].flatMap((keyId) => byKey.get(keyId) ?? []),
  }));
  const hashesOfHome = new Map<number, Set<string>>();
  const changedGroupIds = new Set<number>();
  for (const { flow, lineages } of moves) {
    const holder = holders.get(flow.hash);
    for (const { base } of lineages) {
      hashesOfHome.set(base.homeId, (hashesOfHome.get(base.homeId) ?? new Set()).add(flow.hash));
      if (holder?.groupId !== base.groupId || holder.carried?.isSuperseded)
        changedGroupIds.add(base.groupId);
    }
  }
  const mayHideOthers = await hidingTest(session, moves);
  const sameBugs = moves.filter(({ flow, lineages }) => {
    if (mayHideOthers({ flow, lineages })) return false;
    const [homeId, ...others] = new Set(lineages.map(({ base }) => base.homeId));
    const holder = holders.get(flow.hash);
    const isUnplaced =
      flow.targetGroupId === undefined && (!holder || holder.carried?.isSuperseded);
    return isUnplaced && others.length === 0 && hashesOfHome.get(homeId ?? 0)?.size === 1;
  });
  return { sameBugs, changedGroupIds };
}

const wordsOf = (title: string) => new Set(title.toLowerCase().match(/[\p{L}\p{N}]+/gu));

/**
 * A few errors can match one to one by chance, and a closed group would then hide other bugs. So its new
 * title must be the old one, or keep a word that set that apart.
 */
async function hidingTest(session: Session, moves: SameBug[]) {
  const baseIds = moves.flatMap(({ lineages }) => lineages.map(({ base }) => base.id));
  const keys = await findKeys(session, [...new Set(baseIds)]);
  const groups = await findGroupStates(
    session,
    new Set([...keys.values()].map((key) => key.groupId)),
  );
  const uses = new Map<string, number>();
  for (const title of new Set([...keys.values()].map((key) => key.title)))
    for (const word of wordsOf(title)) uses.set(word, (uses.get(word) ?? 0) + 1);
  const isKept = (old: string, title: string) =>
    old === title ||
    [...wordsOf(old)].some((word) => uses.get(word) === 1 && wordsOf(title).has(word));
  return ({ flow, lineages }: SameBug) => {
    const closed = lineages
      .flatMap(({ base }) => keys.get(base.id) ?? [])
      .filter(({ groupId }) => groups.get(groupId)?.status !== 'OPEN');
    return closed.length > 0 && !closed.some(({ title }) => isKept(title, flow.title));
  };
}

/** Gives each its new key and title. Its old keys may come to mean other errors, so they let go. */
export async function carrySameBugs(
  transaction: ProjectTransaction,
  bugs: (SameBug & { example: Rekeyed })[],
): Promise<void> {
  // Their groups may have been merged or deleted since they were read.
  const current = await findLineages(
    transaction,
    bugs.flatMap(({ lineages }) => lineages.map(({ own }) => own.id)),
  );
  const holders = await findPlacements(
    transaction,
    transaction.project.id,
    bugs.map(({ flow }) => flow.hash),
  );
  for (const { flow, example, lineages: read } of bugs) {
    const lineages = read.flatMap(({ own }) => current.get(own.id) ?? []);
    const [from, holder] = [lineages[0]?.base, holders.get(flow.hash)];
    if (!from || (holder && !holder.carried?.isSuperseded)) continue;
    await giveUpHashes(transaction, holder ? [holder.keyId] : []);
    await markLeft(
      transaction,
      lineages.map(({ base }) => base.id),
      { isSuperseded: true },
    );
    const place = { homeId: from.homeId, groupId: from.groupId };
    const [keyId] = await insertKeys(transaction, [
      { key: example.key, event: example.event, ...place, formerKeyId: from.id },
    ]);
    // The router derives keys as it needs them, but would not know of those that a person has moved.
    for (const lineage of lineages.filter(({ derived }) =>
      derived.some((key) => key.homeId !== key.viaGroupId),
    ))
      await mirror(transaction, lineage, { keyId: present(keyId), ...place });
    await retitle(transaction, [
      { homeId: from.homeId, title: flow.title, culprit: flow.culprit ?? null },
    ]);
  }
}
