import type { Cascade } from '../../engine/grouping/cascade.js';
import { pace } from '../../lib/pace.js';
import type { Database, ProjectTransaction } from '../../store/db/database.js';
import { findGroupStates } from '../../store/groups/group-states.js';
import { listBaseKeys } from '../../store/groups/lineage.js';
import { quoteIn, searchTextOf } from '../../store/groups/search-text.js';
import { findKeys, type StoredKey } from '../../store/keys/keys.js';
import { findKin } from '../../store/keys/kin.js';
import { updateKeys } from '../../store/keys/update-keys.js';
import { firstOfTheseKeys } from '../../store/occurrences/history.js';
import { rekeyByIds, withoutFailures } from './history.js';
import { retitle } from './retitle.js';

const KEYS_PER_READ = 250;

/** A title is no part of a key. So when a plugin or a rule changes only that, no error would ever apply it. */
export async function renewTitles(
  database: Database,
  projectId: number,
  cascade: Cascade,
  plugin: string,
): Promise<void> {
  for (let afterId = 0; ; await pace()) {
    const page = await listBaseKeys(database, projectId, afterId, KEYS_PER_READ);
    const last = page.at(-1);
    if (!last) return;
    afterId = last.id;
    const made = page.filter(({ explanation: { steps } }) =>
      steps.some(
        (step) =>
          step.plugin === plugin && (step.outcome === 'keyed' || step.outcome === 'refined'),
      ),
    );
    if (made.length === 0) continue;
    const madeIds = made.map(({ id }) => id);
    const keys = await findKeys(database, madeIds);
    const firsts = await rekeyByIds(
      database,
      cascade,
      await firstOfTheseKeys(database, [...keys.keys()]),
    );
    const changed = withoutFailures(firsts).flatMap(({ occurrence, key: { hash, title } }) => {
      const old = keys.get(occurrence.keyId);
      return old?.hash === hash && old.title !== title ? { old, title } : [];
    });
    if (changed.length === 0) continue;
    await database.writeProject(projectId, (transaction) => applyTitles(transaction, changed));
  }
}

/** Keys that are derived from these follow, and so do the branches that are named after them. */
async function applyTitles(
  transaction: ProjectTransaction,
  changed: { old: StoredKey; title: string }[],
): Promise<void> {
  if (changed.length === 0) return;
  const homes = await findGroupStates(
    transaction,
    changed.map(({ old }) => old.homeId),
  );
  for (const { old, title } of changed) {
    const searchText = searchTextOf({ ...old, title }, { message: quoteIn(old) });
    await updateKeys(transaction, [old.id], { title, searchText });
    const home = homes.get(old.homeId);
    const isBranch = !!home?.branchOfSplitId && home.title.startsWith(`${old.title} [`);
    if (!home || !(isBranch || home.title === old.title)) continue;
    const whole = title + home.title.slice(old.title.length);
    await retitle(transaction, [{ homeId: home.id, title: whole, culprit: home.culprit }]);
  }
  const titles = new Map(changed.map(({ old, title }) => [old.id, title]));
  const kin = await findKin(transaction, transaction.project.id, [...titles.keys()]);
  const derived = await findKeys(
    transaction,
    kin.flatMap(({ id, parentKeyId }) => (titles.has(parentKeyId ?? 0) ? id : [])),
  );
  await applyTitles(
    transaction,
    kin.flatMap(({ id, parentKeyId }) => {
      const [old, title] = [derived.get(id), titles.get(parentKeyId ?? 0)];
      return old && title ? { old, title } : [];
    }),
  );
}
