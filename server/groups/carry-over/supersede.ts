import type { ProjectTransaction } from '../../store/db/database.js';
import type { Session } from '../../store/db/session.js';
import { findLineages, listBaseKeys } from '../../store/groups/lineage.js';
import { updateKeys } from '../../store/keys/update-keys.js';
import type { Flows } from '../regroup/history.js';
import { isMadeByChanged, type Change } from './change.js';
import { markLeft } from './left-keys.js';

const KEYS_PER_READ = 500;

export interface Outdated {
  id: number;
  /** All its errors get other keys now, so one that gets its hash is of another bug. */
  isSuperseded: boolean;
}

/** The keys of older versions that no stored error gets any more, a few at a time. */
export async function* planSuperseding(
  session: Session,
  projectId: number,
  flows: Flows,
  pending: Change,
): AsyncGenerator<Outdated[]> {
  // A plugin that fails on everything says nothing of any key.
  if (flows.size === 0) return;
  const sourceIds = [...flows.values()].flatMap(({ sources }) => [...sources.keys()]);
  const lineages = await findLineages(session, sourceIds);
  const readIds = new Set([...lineages.values()].map(({ base }) => base.id));
  for (let afterId = 0; ;) {
    const keys = await listBaseKeys(session, projectId, afterId, KEYS_PER_READ);
    const last = keys.at(-1);
    if (!last) return;
    afterId = last.id;
    yield keys.flatMap(({ id, hash, explanation, isMatchable, prunedCount }) => {
      const isOld = isMadeByChanged(explanation, pending);
      if (flows.has(hash) || !(isOld || (isMatchable && pending.hasTemplates))) return [];
      // Its hash is all that is left to know its pruned errors by.
      return { id, isSuperseded: isOld && readIds.has(id) && !prunedCount };
    });
  }
}

/** Their features are an older version's, by which a matcher would hide new bugs in their groups. */
export async function supersede(transaction: ProjectTransaction, keys: Outdated[]): Promise<void> {
  await updateKeys(
    transaction,
    keys.map(({ id }) => id),
    { isMatchable: false },
  );
  const ids = keys.filter(({ isSuperseded }) => isSuperseded).map(({ id }) => id);
  await markLeft(transaction, ids, { isSuperseded: true });
}
