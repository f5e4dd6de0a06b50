import type { ErrorEvent } from '../../engine/event/error-event.js';
import type { Key } from '../../engine/grouping/key.js';
import { boundExplanation } from '../../engine/grouping/key-size.js';
import type { ProjectTransaction } from '../db/database.js';
import { present } from '../db/session.js';
import { encodeFeatures } from '../keys/features-column.js';
import { searchTextOf } from './search-text.js';
import { groupColumns, type GroupChanges } from './update-groups.js';

export interface KeyedEvent {
  event: Pick<ErrorEvent, 'type' | 'message'>;
  key: Key;
}

/** Where a key is. */
export interface Placement {
  keyId: number;
  homeId: number;
  groupId: number;
}

interface Heading {
  title: string;
  culprit?: string | null;
  environment?: string | null;
}

/** The times of a row with no errors mean nothing. Its first error replaces them. */
function emptyRow({ project }: ProjectTransaction, { title, culprit, environment }: Heading) {
  const now = new Date();
  return {
    projectId: project.id,
    title,
    culprit,
    environment,
    count: 0,
    level: 0,
    firstSeen: now,
    lastSeen: now,
  };
}

export interface NewGroup {
  heading: Heading;
  /** Where it differs from an open group that stands alone. */
  traits?: GroupChanges;
}

/** Makes groups with no errors, and gives each with its id. One is announced when it gets its first. */
export async function insertGroups<Item extends NewGroup>(
  transaction: ProjectTransaction,
  groups: Item[],
): Promise<[number, Item][]> {
  const numbered = await transaction.withNewIds('Group', groups);
  await transaction.insert(
    'Group',
    numbered.map(([id, { heading, traits = {} }]) => ({
      id,
      ...emptyRow(transaction, heading),
      userCount: 0,
      ...groupColumns(traits),
    })),
  );
  return numbered;
}

export async function insertGroup(
  transaction: ProjectTransaction,
  heading: Heading,
  traits: GroupChanges,
): Promise<number> {
  const [id] = present((await insertGroups(transaction, [{ heading, traits }]))[0]);
  return id;
}

export interface NewKey extends KeyedEvent, Omit<Placement, 'keyId'> {
  /** In place of the text that its key and event give. */
  searchText?: string;
  matchedKeyId?: number;
  formerKeyId?: number;
  parentKeyId?: number;
  viaGroupId?: number;
}

/** Stores keys with no errors, and gives their ids in order. */
export async function insertKeys(
  transaction: ProjectTransaction,
  keys: NewKey[],
): Promise<number[]> {
  const numbered = await withNewKeyIds(transaction, keys);
  await insertNumberedKeys(
    transaction,
    numbered.map(([keyId, key]) => ({ ...key, keyId })),
  );
  return numbered.map(([keyId]) => keyId);
}

/** For new keys that name each other. They must be inserted before this is called again. */
export function withNewKeyIds<Item>(
  transaction: ProjectTransaction,
  items: Item[],
): Promise<[number, Item][]> {
  return transaction.withNewIds('Key', items);
}

export function insertNumberedKeys(
  transaction: ProjectTransaction,
  keys: (NewKey & Placement)[],
): Promise<void> {
  return transaction.insert(
    'Key',
    keys.map(({ key, event, ...own }) => ({
      ...emptyRow(transaction, key),
      id: own.keyId,
      homeId: own.homeId,
      groupId: own.groupId,
      hash: key.hash,
      explanation: JSON.stringify(boundExplanation(key.explanation)),
      features: encodeFeatures(key.features, key.values),
      isMatchable: key.isMatchable,
      searchText: own.searchText ?? searchTextOf(key, event),
      matchedKeyId: own.matchedKeyId,
      formerKeyId: own.formerKeyId,
      parentKeyId: own.parentKeyId,
      viaGroupId: own.viaGroupId,
    })),
  );
}
