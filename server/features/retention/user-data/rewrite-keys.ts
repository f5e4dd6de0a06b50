import type { Cascade } from '../../../engine/grouping/cascade.js';
import { headline } from '../../../engine/grouping/headline.js';
import type { Features } from '../../../engine/grouping/matcher.js';
import { rekeyByIds, withoutFailures, type Rekeyed } from '../../../groups/regroup/history.js';
import type { ProjectTransaction } from '../../../store/db/database.js';
import { present, type Session } from '../../../store/db/session.js';
import { replaceMatchReasons } from '../../../store/groups/activity.js';
import { findLineages } from '../../../store/groups/lineage.js';
import { searchTextOf } from '../../../store/groups/search-text.js';
import { deleteEmptyKeys, deleteVectors } from '../../../store/keys/delete-keys.js';
import { findKeys, type StoredKey } from '../../../store/keys/keys.js';
import { findKin } from '../../../store/keys/kin.js';
import { forgetMatchesTo } from '../../../store/keys/matches.js';
import { updateKeys } from '../../../store/keys/update-keys.js';

export const DELETED_TEXT = "Deleted with a user's data";
const NO_FEATURES: Features = { type: '', template: '', frames: [], causes: [] };

export interface Rewrite {
  key: StoredKey;
  /** Another user's error to describe the key by. */
  sample?: Rekeyed;
  /** Whether the plugins of today give the sample this very key. */
  isExact: boolean;
  /** It has no errors, and leads none anywhere. */
  isUnneeded: boolean;
  /** The keys that a matcher attached to it. */
  matchedIds: number[];
}

/** Call it once the user's errors are gone, the latest keys first. Plugins run here, outside the lock. */
export async function planRewrites(
  session: Session,
  projectId: number,
  cascade: Cascade,
  keyIds: number[],
): Promise<Rewrite[]> {
  const kin = await findKin(session, projectId, keyIds);
  const sampleIds = kin.flatMap(({ latestId }) => latestId ?? []);
  const samples = withoutFailures(await rekeyByIds(session, cascade, sampleIds));
  const [keys, lineages] = [await findKeys(session, keyIds), await findLineages(session, keyIds)];
  const unneeded = new Set<number>();
  return keyIds.flatMap((id) => {
    const [key, lineage] = [keys.get(id), lineages.get(id)];
    if (!key || !lineage) return [];
    const childIds = kin.filter(({ parentKeyId }) => parentKeyId === id).map((child) => child.id);
    const own = samples.filter(({ occurrence }) => [id, ...childIds].includes(occurrence.keyId));
    const isSame = (sample: Rekeyed) => sample.key.hash === lineage.base.hash;
    // A key that was carried over has no errors until its bug happens again.
    const exact = (lineage.derived.length > 0 ? own : samples).find(isSame);
    const sample = exact ?? own[0];
    const isUnneeded = key.count === 0 && !sample && childIds.every((one) => unneeded.has(one));
    if (isUnneeded) unneeded.add(id);
    const matchedIds = kin.filter(({ matchedKeyId }) => matchedKeyId === id).map((one) => one.id);
    return { key, sample, isExact: !!exact, isUnneeded, matchedIds };
  });
}

/** Gives whether the match indexes hold anything that has changed. */
export async function applyRewrites(
  transaction: ProjectTransaction,
  rewrites: Rewrite[],
): Promise<boolean> {
  const unneededIds = rewrites.filter(({ isUnneeded }) => isUnneeded).map(({ key }) => key.id);
  const deletedIds = await deleteEmptyKeys(transaction, unneededIds);
  const changedIds = [...deletedIds];
  for (const rewrite of rewrites) {
    const { key } = rewrite;
    const changes = describeAnew(rewrite);
    await updateKeys(transaction, [key.id], changes);
    if (JSON.stringify(changes.features) !== JSON.stringify(key.features)) changedIds.push(key.id);
  }
  const changed = rewrites.filter(({ key }) => changedIds.includes(key.id));
  const matchedIds = changed.flatMap((rewrite) => rewrite.matchedIds);
  await deleteVectors(transaction, changedIds);
  await forgetReasons(transaction, matchedIds, `${DELETED_TEXT}.`);
  await forgetMatchesTo(transaction, matchedIds, deletedIds);
  return changedIds.length > 0;
}

/** A key's parts are those of every error that has it. All else about it came from its first. */
function describeAnew({ key, sample, isExact }: Rewrite) {
  const parts = key.count > 0 || sample ? key.explanation.parts : [];
  const { title, culprit = null, features } = sample?.key ?? fromParts(key, parts);
  const { steps = [], ignoredFrames = [] } = (isExact && sample?.key.explanation) || {};
  const isAlike = JSON.stringify(features) === JSON.stringify(key.features);
  const match = key.explanation.match && {
    ...key.explanation.match,
    ...(!isAlike && { reason: `${DELETED_TEXT}.` }),
  };
  const matching = isAlike
    ? key.explanation.steps.filter(({ outcome }) => outcome === 'matched')
    : [];
  const explanation = { ...key.explanation, parts, ignoredFrames, match };
  return {
    title,
    culprit,
    features,
    values: key.values,
    isMatchable: key.isMatchable && !!sample,
    explanation: { ...explanation, steps: [...steps, ...matching] },
    searchText: searchTextOf({ title, culprit }, sample?.event),
  };
}

/** With no error left to describe it, a key keeps only the words that its parts have. */
function fromParts({ title, culprit }: StoredKey, parts: string[]) {
  const known = new Set(wordsOf(parts.join(' ')));
  const isKnown = (text: string) =>
    parts.length > 0 && wordsOf(text).every((word) => known.has(word));
  return {
    title: isKnown(title) ? title : headline(parts.join(' ')) || DELETED_TEXT,
    culprit: culprit !== null && isKnown(culprit) ? culprit : null,
    features: NO_FEATURES,
  };
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** A matcher's reason quotes the words in which two keys differ. */
export async function forgetReasons(
  transaction: ProjectTransaction,
  keyIds: number[],
  reason: string,
): Promise<void> {
  const keys = [...(await findKeys(transaction, keyIds)).values()].filter(
    ({ explanation }) => explanation.match,
  );
  for (const { id, homeId, explanation } of keys) {
    const match = present(explanation.match);
    const steps = explanation.steps.filter(({ outcome }) => outcome !== 'matched');
    const rewritten = { ...explanation, steps, match: { ...match, reason } };
    await updateKeys(transaction, [id], { explanation: rewritten });
    await replaceMatchReasons(transaction, homeId, match.reason, reason);
  }
}
