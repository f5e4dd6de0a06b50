import type { ProjectTransaction } from '../db/database.js';
import type { Session } from '../db/session.js';
import { sql } from '../db/sql.js';

/** Deletes those of these keys that have no errors, and gives their ids. Their vectors are left. */
export async function deleteEmptyKeys(session: Session, ids: number[]): Promise<number[]> {
  const deletedIds = await session.ids(
    sql`DELETE FROM "Key" WHERE id IN ${session.list(ids)} AND count = 0 RETURNING id`,
  );
  await session.run(sql`DELETE FROM "KeyFacet" WHERE "keyId" IN ${session.list(deletedIds)}`);
  return deletedIds;
}

/** Deletes those of these keys that have no errors, and that no other key is derived from. */
export async function deleteUnusedKeys(
  transaction: ProjectTransaction,
  ids: number[],
): Promise<void> {
  for (let left = ids; left.length > 0;) {
    const parentIds = await transaction.ids(sql`SELECT DISTINCT "parentKeyId" AS id FROM "Key"
      WHERE "projectId" = ${transaction.project.id} AND "parentKeyId" IN ${transaction.list(left)}`);
    const parents = new Set(parentIds);
    const deletedIds = await deleteEmptyKeys(
      transaction,
      left.filter((id) => !parents.has(id)),
    );
    await deleteVectors(transaction, deletedIds);
    left = deletedIds.length > 0 ? parentIds : [];
  }
}

export async function deleteVectors(session: Session, keyIds: number[]): Promise<void> {
  await session.run(sql`DELETE FROM "KeyVector" WHERE "keyId" IN ${session.list(keyIds)}`);
}
