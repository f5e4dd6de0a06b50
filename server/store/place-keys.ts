import { z } from 'zod';
import type { ErrorEvent } from '../event/error-event.js';
import { storableText } from '../event/text.js';
import { withMatching, type Key } from '../grouping/key.js';
import type { ProjectTransaction } from './database.js';
import type { KeyIndex } from './key-index.js';
import { present } from './session.js';
import { integer, sql } from './sql.js';

export interface KeyedEvent {
  event: ErrorEvent;
  key: Key;
}

export interface Placement {
  keyId: number;
  groupId: number;
}

export interface Placements {
  byHash: Map<string, Placement>;
  newGroupIds: Set<number>;
}

const knownKey = z.object({ hash: z.string(), keyId: integer, groupId: integer });
const SEARCHED_MESSAGE_LENGTH = 500;

/** Finds each key's group, and stores the keys that are new. Their figures start empty. */
export async function placeKeys(
  transaction: ProjectTransaction,
  index: KeyIndex,
  errors: KeyedEvent[],
): Promise<Placements> {
  const firstByHash = new Map<string, KeyedEvent>();
  for (const error of errors) {
    if (!firstByHash.has(error.key.hash)) firstByHash.set(error.key.hash, error);
  }
  const known = await transaction.all(
    sql`SELECT hash, id AS "keyId", "groupId" FROM "Key" WHERE "projectId" = ${transaction.project.id}
      AND hash IN ${transaction.list([...firstByHash.keys()])}`,
    knownKey,
  );
  const byHash = new Map<string, Placement>(known.map(({ hash, ...place }) => [hash, place]));
  const unknown = [...firstByHash.values()].filter(({ key }) => !byHash.has(key.hash));
  const newGroupIds =
    unknown.length > 0 ? await storeKeys(transaction, index, unknown, byHash) : [];
  return { byHash, newGroupIds: new Set(newGroupIds) };
}

/** Gives the ids of the groups that it started. */
async function storeKeys(
  transaction: ProjectTransaction,
  index: KeyIndex,
  unknown: KeyedEvent[],
  byHash: Map<string, Placement>,
): Promise<number[]> {
  await index.catchUp(transaction);
  // One at a time, so that a batch groups as its errors would have if sent singly.
  const keys = (await transaction.withNewIds('Key', unknown)).map(([id, error]) => {
    const matching = index.matchers.match(error.key);
    // The copy lets go of the request that these strings are slices of.
    index.add(
      id,
      { ...error.key, features: structuredClone(error.key.features) },
      matching.match?.id,
    );
    return { id, error, matching, match: matching.match };
  });

  const founders = await transaction.withNewIds(
    'Group',
    keys.filter(({ match }) => !match),
  );
  await transaction.insert(
    'Group',
    founders.map(([id, { error }]) => ({ id, userCount: 0, ...emptyRow(transaction, error) })),
  );
  const matched = await transaction.prisma.key.findMany({
    where: { id: { in: keys.flatMap(({ match }) => match?.id ?? []) } },
    select: { id: true, groupId: true },
  });
  const groupOfKey = new Map(matched.map(({ id, groupId }) => [id, groupId]));
  const titles = new Map<number, string>();
  for (const [groupId, { id }] of founders) {
    groupOfKey.set(id, groupId);
    transaction.changes.push(['groupCreated', groupId]);
  }
  for (const { id, error, match } of keys) {
    const groupId = present(groupOfKey.get(match?.id ?? id));
    groupOfKey.set(id, groupId);
    byHash.set(error.key.hash, { keyId: id, groupId });
    if (match?.title) titles.set(groupId, match.title);
  }

  await transaction.insert(
    'Key',
    keys.map(({ id, error, matching }) => ({
      id,
      groupId: groupOfKey.get(id),
      homeId: groupOfKey.get(id),
      hash: error.key.hash,
      explanation: JSON.stringify(withMatching(error.key.explanation, matching)),
      features: JSON.stringify(error.key.features),
      isMatchable: error.key.isMatchable,
      matchedKeyId: matching.match?.id,
      searchText: searchTextOf(error),
      ...emptyRow(transaction, error),
    })),
  );
  await retitle(transaction, titles);
  return founders.map(([id]) => id);
}

async function retitle(
  transaction: ProjectTransaction,
  titles: Map<number, string>,
): Promise<void> {
  if (titles.size === 0) return;
  const given = transaction.table([...titles].map(([id, title]) => ({ id, title })));
  await transaction.run(
    sql`UPDATE "Group" AS g SET title = given.title FROM ${given} AS given WHERE g.id = given.id`,
  );
}

function emptyRow({ project }: ProjectTransaction, { key, event }: KeyedEvent) {
  return {
    projectId: project.id,
    title: key.title,
    culprit: key.culprit,
    environment: key.environment,
    count: 0,
    level: 0,
    firstSeen: event.timestamp,
    lastSeen: event.timestamp,
  };
}

function searchTextOf({ key, event }: KeyedEvent): string {
  const message = event.message?.slice(0, SEARCHED_MESSAGE_LENGTH);
  return foldForSearch([key.title, key.culprit, event.type, message].join('\n'));
}

export function foldForSearch(text: string): string {
  return storableText(text).normalize('NFKC').toLowerCase();
}
