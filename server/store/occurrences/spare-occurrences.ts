// A key's first and latest occurrences are its samples. The others are spare: retention may delete them.
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { present, type Session } from '../db/session.js';
import { empty, integer, sql, time } from '../db/sql.js';
import { isOnPage, type KeyPage } from '../keys/key-pages.js';
import { selectSample } from './history.js';
import { STORED_COUNT } from './stored-counts.js';

const FIRST_READ = 8;
const LARGEST_READ = 1000;

const spareRow = z.object({ id: integer, keyId: integer, timestamp: time, receivedAt: time });
export type Spare = z.output<typeof spareRow>;

/** Whether the occurrence `o` is neither the first of its key nor the latest. */
const IS_SPARE = sql`o.id <> ${selectSample(sql`o."keyId"`, sql`ASC`)}
  AND o.id <> ${selectSample(sql`o."keyId"`, sql`DESC`)}`;

const HAS_SPARES = sql`${STORED_COUNT} > 2`;

/** Those of these occurrences that are spare, oldest first. */
export function findSpares(session: Session, ids: number[]) {
  return session.all(
    sql`SELECT o.id, o."keyId", k."groupId", o.timestamp FROM "Occurrence" o CROSS JOIN "Key" k
      WHERE k.id = o."keyId" AND o.id IN ${session.list(ids)}
        AND ${IS_SPARE} ORDER BY o.timestamp, o.id`,
    z.object({ id: integer, keyId: integer, groupId: integer, timestamp: time }),
  );
}

/** The groups of these keys that have a spare occurrence from before this time. */
export function findGroupsWithOldSpares(session: Session, keys: KeyPage, before: Date) {
  return session.ids(sql`SELECT DISTINCT k."groupId" AS id FROM "Key" k
    WHERE ${isOnPage(keys)} AND CASE WHEN ${HAS_SPARES} AND k."firstSeen" < ${before}
      THEN (SELECT o.timestamp FROM "Occurrence" o WHERE o."keyId" = k.id
        ORDER BY o.timestamp, o.id LIMIT 1 OFFSET 1) < ${before} ELSE FALSE END`);
}

/** The groups of these keys that have spare occurrences, and have had more errors than this. */
export function findLargeGroups(session: Session, keys: KeyPage, size: number) {
  return session.ids(sql`SELECT DISTINCT k."groupId" AS id FROM "Key" k
    WHERE ${isOnPage(keys)} AND ${HAS_SPARES}
      AND (SELECT g.count FROM "Group" g WHERE g.id = k."groupId") > ${size}`);
}

interface KeyReader {
  keyId: number;
  /** Latest first, so that the next is popped. */
  unread: Spare[];
  readSize: number;
}

/** A group's spare occurrences, oldest first. It merges its keys' indexes, and reads each once. */
export async function* sparesOf(session: Session, groupId: number): AsyncGenerator<Spare> {
  /** Ordered by their next occurrences, latest first. */
  const readers: KeyReader[] = [];

  async function line(reader: KeyReader, last?: Spare): Promise<void> {
    if (reader.unread.length === 0) {
      reader.unread = (await readSpares(session, reader, last)).toReversed();
      reader.readSize = Math.min(reader.readSize * 4, LARGEST_READ);
    }
    const next = reader.unread.at(-1);
    if (!next) return;
    const place = readers.findLastIndex(({ unread }) => isEarlier(next, present(unread.at(-1))));
    readers.splice(place + 1, 0, reader);
  }

  const keys = sql`SELECT id FROM "Key" k WHERE "groupId" = ${groupId} AND ${HAS_SPARES}`;
  for (const keyId of await session.ids(keys))
    await line({ keyId, unread: [], readSize: FIRST_READ });
  for (let reader; (reader = readers.pop());) {
    const spare = present(reader.unread.pop());
    yield spare;
    await line(reader, spare);
  }
}

function isEarlier(a: Spare, b: Spare): boolean {
  return (a.timestamp.getTime() - b.timestamp.getTime() || a.id - b.id) < 0;
}

async function readSpares(session: Session, { keyId, readSize }: KeyReader, after?: Spare) {
  // SQLite reads without yielding.
  await setImmediate();
  const rest = after ? sql`AND (timestamp, id) > (${after.timestamp}, ${after.id})` : empty;
  const rows = await session.all(
    sql`SELECT id, "keyId", timestamp, "receivedAt" FROM "Occurrence" WHERE "keyId" = ${keyId} ${rest}
      ORDER BY timestamp, id LIMIT ${readSize + 1} OFFSET ${after ? 0 : 1}`,
    spareRow,
  );
  // The last is the key's latest, or else the first of the next read.
  return rows.slice(0, -1);
}
