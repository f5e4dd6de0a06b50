import type { ProjectTransaction } from '../db/database.js';
import { sql } from '../db/sql.js';
import { recountUsers } from '../tallies/user-counts.js';
import { findGroupStates } from './group-states.js';

/** Sums up the keys of each group anew, and tells the feed which appeared, changed or went away. */
export async function retotalGroups(
  transaction: ProjectTransaction,
  groupIds: Iterable<number>,
): Promise<void> {
  const before = await findGroupStates(transaction, groupIds);
  const ofKeys = sql`FROM "Key" k WHERE k."groupId" = g.id AND k.count > 0`;
  await transaction.run(sql`UPDATE "Group" AS g SET
      count = coalesce((SELECT sum(k.count) ${ofKeys}), 0),
      level = coalesce((SELECT max(k.level) ${ofKeys}), 0),
      "firstSeen" = coalesce((SELECT min(k."firstSeen") ${ofKeys}), g."firstSeen"),
      "lastSeen" = coalesce((SELECT max(k."lastSeen") ${ofKeys}), g."lastSeen")
    WHERE g.id IN ${transaction.list([...before.keys()])}`);
  for (const { id, count, status } of (
    await findGroupStates(transaction, before.keys())
  ).values()) {
    const wasListed = (before.get(id)?.count ?? 0) > 0;
    if (count > 0)
      transaction.changes.push([wasListed ? 'groupUpdated' : 'groupCreated', id, 'rearranged']);
    else if (wasListed) transaction.changes.push(['groupRemoved', id, status]);
  }
}

/** Brings the figures of groups up to date after whole keys moved between them. */
export async function recountGroups(
  transaction: ProjectTransaction,
  groupIds: Iterable<number>,
): Promise<void> {
  const ids = [...new Set(groupIds)];
  await retotalGroups(transaction, ids);
  await recountUsers(transaction, ids);
}
