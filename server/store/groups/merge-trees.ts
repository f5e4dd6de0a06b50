// Merges form trees. Each key names its home, and as its group the root of that home's tree.
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';
import { findMergedStates } from './group-states.js';

/** Hangs whole trees under another's root, and points their keys at that. */
export async function attachTrees(
  session: Session,
  targetId: number,
  rootIds: number[],
  isMergedByRegroup: boolean,
): Promise<void> {
  const roots = session.list(rootIds);
  await session.update('Group', rootIds, {
    mergedIntoId: targetId,
    rootId: targetId,
    isMergedByRegroup,
  });
  await session.run(sql`UPDATE "Group" SET "rootId" = ${targetId} WHERE "rootId" IN ${roots}`);
  await session.run(sql`UPDATE "Key" SET "groupId" = ${targetId} WHERE "groupId" IN ${roots}`);
}

/** `leaving` has every group that leaves those trees, with its new root: itself, or another of them. */
export async function detachTrees(
  session: Session,
  formerRootIds: number[],
  leaving: { id: number; rootId: number }[],
): Promise<void> {
  const rootIds = leaving.filter(({ id, rootId }) => id === rootId).map(({ id }) => id);
  await session.updateEach('Group', leaving);
  await session.update('Group', rootIds, {
    mergedIntoId: null,
    rootId: null,
    isMergedByRegroup: false,
  });
  await session.run(sql`UPDATE "Key" AS k
    SET "groupId" = (SELECT coalesce(g."rootId", g.id) FROM "Group" g WHERE g.id = k."homeId")
    WHERE k."groupId" IN ${session.list(formerRootIds)}
      AND k."homeId" IN ${session.list(leaving.map(({ id }) => id))}`);
}

/** Deletes their keys and logs too. Gives the ids of the keys, whose errors are left to `purgeKeys`. */
export async function deleteTrees(session: Session, rootIds: number[]): Promise<number[]> {
  const trees = session.list([...rootIds, ...(await findMergedStates(session, rootIds)).keys()]);
  const keyIds = await session.ids(
    sql`DELETE FROM "Key" WHERE "groupId" IN ${session.list(rootIds)} RETURNING id`,
  );
  await session.run(sql`DELETE FROM "Activity" WHERE "groupId" IN ${trees}`);
  await session.run(sql`DELETE FROM "Dismissal" WHERE "groupId" IN ${trees}`);
  await session.run(sql`DELETE FROM "Proposal" WHERE "groupId" IN ${trees}`);
  await session.run(sql`DELETE FROM "Proposal" WHERE "otherId" IN ${trees}`);
  await session.run(sql`DELETE FROM "Group" WHERE id IN ${trees}`);
  return keyIds;
}

export async function isInCuratedTree(session: Session, rootId: number): Promise<boolean> {
  const curated = sql`FROM "Group" WHERE (id = ${rootId} OR "rootId" = ${rootId}) AND "isCurated"`;
  return (await session.count(curated)) > 0;
}
