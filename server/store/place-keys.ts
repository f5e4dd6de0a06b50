import { z } from 'zod';
import type { ErrorEvent } from '../event/error-event.js';
import { storableText } from '../event/text.js';
import type { Key } from '../grouping/key.js';
import type { ProjectTransaction } from './database.js';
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

  const groups = await transaction.withNewIds('Group', unknown);
  await transaction.insert(
    'Group',
    groups.map(([id, error]) => ({ id, userCount: 0, ...emptyRow(transaction, error) })),
  );
  const keys = await transaction.withNewIds('Key', groups);
  await transaction.insert(
    'Key',
    keys.map(([id, [groupId, error]]) => ({
      id,
      groupId,
      hash: error.key.hash,
      explanation: JSON.stringify(error.key.explanation),
      searchText: searchTextOf(error),
      ...emptyRow(transaction, error),
    })),
  );
  for (const [keyId, [groupId, { key }]] of keys) {
    byHash.set(key.hash, { keyId, groupId });
    transaction.changes.push(['groupCreated', groupId]);
  }
  return { byHash, newGroupIds: new Set(groups.map(([id]) => id)) };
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
