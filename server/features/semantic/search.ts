import { BUILT_IN_NAMES } from '../../../plugins/index.js';
import { foldForSearch } from '../../engine/event/search-words.js';
import type { Cascade } from '../../engine/grouping/cascade.js';
import { present, type Session } from '../../store/db/session.js';
import { findKeysByGivenTitle, findSearchedKeys } from '../../store/keys/searched-keys.js';
import { findKeyPlaces, findVectors } from '../../store/keys/vectors.js';
import { readClosely } from './close-reading.js';
import type { Searchable } from './embeddings.js';
import { hasWords } from './has-words.js';
import { rankGroups } from './rank-groups.js';
import type { Neighbour } from './space.js';
import type { WordIndex } from './words/word-index.js';
import { WordQuery } from './words/word-query.js';

/** Words and meaning each put forward this many groups more than are wanted. */
const SPARE_GROUPS = 40;
/** Many of the best keys may share a group, so this many are looked at for each group. */
const KEYS_PER_GROUP = 16;
const SCORED_KEYS_PER_GROUP = 3;
const MOST_TITLE_WORDS = 8;
const READ_CLOSELY = 24;

export interface Search {
  text: string;
  environment?: string;
  take: number;
}

/**
 * The groups that best match a text in words and meaning, best first. The indexes only put keys
 * forward. Each is then scored both ways, by what the store holds now.
 */
export async function searchGroups(
  session: Session,
  searchable: Searchable,
  cascade: Cascade,
  { text, environment, take }: Search,
): Promise<Neighbour[]> {
  const { plugin, embedder, space, words } = searchable;
  const { projectId, model } = space.scope;
  // Keys are embedded masked, so a pasted message's ids would drown its words. The text as typed
  // counts too, since masking may take a word that was meant.
  const masked = cascade.templateOf({ message: text, frames: [], causes: [] });
  const vectors = await embedder.embed([...new Set([text, ...[masked].filter(hasWords)])]);
  const query = await WordQuery.of(words, text, masked);

  const wanted = take + SPARE_GROUPS;
  const probes = vectors.map((vector) => ({ vector, environment }));
  const [near, worded, titled] = await Promise.all([
    space.nearestGroups(probes, wanted, Number.MIN_VALUE),
    findByWords(session, words, query, { environment, take: wanted }),
    findKeysByGivenTitle(session, projectId, longestWordsOf(text), wanted),
  ]);
  const nearIds = near.flat().map(({ keyId }) => keyId);
  const keyIds = [...new Set([...nearIds, ...worded, ...titled, ...query.rareKeyIds])];
  if (keyIds.length === 0) return [];

  const [found, stored] = await Promise.all([
    findSearchedKeys(session, keyIds),
    findVectors(session, model, keyIds),
  ]);
  const keys = found.filter((key) => environment === undefined || key.environment === environment);
  const scales = vectors.map((vector) => space.nearnessTo(vector));
  const meanings = new Map(
    stored.map(({ keyId, vector }) => [keyId, Math.max(...scales.map((scale) => scale(vector)))]),
  );
  const matches = await query.match(keys);
  const evidence = keys.map(({ id, groupId }, place) => ({
    ...present(matches[place]),
    keyId: id,
    groupId,
    meaning: meanings.get(id),
  }));
  // The built-in encoder gains nothing by it, and a plugin's own may charge for each text.
  if (!embedder.isBuiltIn && BUILT_IN_NAMES.has(plugin.name)) {
    const best = rankGroups(evidence, embedder).slice(0, READ_CLOSELY);
    const bestIds = best.map(({ keyId }) => keyId);
    const read = await readClosely(session, searchable, cascade, text, bestIds);
    for (const key of evidence) {
      const close = read.get(key.keyId);
      if (close !== undefined) key.meaning = Math.max(key.meaning ?? 0, close);
    }
  }
  return rankGroups(evidence, embedder).slice(0, take);
}

/** The best few keys of the groups that share most words with a query. */
async function findByWords(
  session: Session,
  index: WordIndex,
  { terms }: WordQuery,
  { environment, take }: Omit<Search, 'text'>,
): Promise<number[]> {
  const keyIds = await index.search(terms, take * KEYS_PER_GROUP, environment);
  if (keyIds.length === 0) return [];
  const places = await findKeyPlaces(session, keyIds);
  const groups = new Map<number, number[]>();
  for (const id of keyIds) {
    const place = places.get(id);
    if (!place?.count) continue;
    const own = groups.get(place.groupId) ?? [];
    if (own.length < SCORED_KEYS_PER_GROUP) groups.set(place.groupId, [...own, id]);
  }
  return [...groups.values()].slice(0, take).flat();
}

/** Given titles change at any time, so the store is asked for them, by words as they were typed. */
function longestWordsOf(text: string): string[] {
  const words = new Set(foldForSearch(text).match(/[\p{L}\p{M}\p{N}]{2,100}/gu));
  return [...words].sort((a, b) => b.length - a.length).slice(0, MOST_TITLE_WORDS);
}
