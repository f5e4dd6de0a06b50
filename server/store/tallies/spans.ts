import type { ProjectSession } from '../db/project-transaction.js';
import { literal, sql, type Sql } from '../db/sql.js';
import type { Labels } from '../occurrences/circumstances.js';
import { SLICE_BITS } from '../occurrences/terms.js';

type Span = { earliest: number; latest: number };

const lower = (a: Sql, b: Sql) => sql`CASE WHEN ${a} < ${b} THEN ${a} ELSE ${b} END`;
const higher = (a: Sql, b: Sql) => sql`CASE WHEN ${a} > ${b} THEN ${a} ELSE ${b} END`;

/** From when to when new occurrences are, in each slice and each release. Writing them twice does no harm. */
export class Spans {
  readonly #slices = new Map<number, Span>();
  /** In the order of their arrival, which orders releases whose first errors have the same time. */
  readonly #releases = new Map<string, Span>();

  add({ id, timestamp, release }: Labels): void {
    widen(this.#slices, Math.floor(id / 2 ** SLICE_BITS), timestamp.getTime());
    if (release !== null) widen(this.#releases, release, timestamp.getTime());
  }

  async write(session: ProjectSession): Promise<void> {
    const projectId = session.project.id;
    await session.insert(
      'Slice',
      [...this.#slices].map(([slice, span]) => ({ projectId, slice, ...span })),
      sql`ON CONFLICT ("projectId", slice) DO UPDATE SET
        earliest = ${lower(sql`"Slice".earliest`, sql`excluded.earliest`)},
        latest = ${higher(sql`"Slice".latest`, sql`excluded.latest`)}`,
    );
    if (this.#releases.size === 0) return;
    const given = session.table(
      [...this.#releases].map(([name, { earliest, latest }], place) => {
        return {
          name,
          place,
          earliest: new Date(earliest),
          latest: new Date(latest),
          now: new Date(),
        };
      }),
    );
    // An upsert would use up an id each time.
    const isSame = sql`r."projectId" = ${projectId} AND r.name = given.name`;
    await session.send(sql`UPDATE "Release" AS r SET
        "firstSeen" = ${lower(sql`r."firstSeen"`, sql`given.earliest`)},
        "lastSeen" = ${higher(sql`r."lastSeen"`, sql`given.latest`)}
      FROM ${given} AS given WHERE ${isSame}`);
    await session.send(sql`INSERT INTO "Release" ("projectId", name, "firstSeen", "lastSeen", "createdAt")
      SELECT ${literal(projectId)}, name, earliest, latest, now FROM ${given} AS given
      WHERE NOT EXISTS (SELECT 1 FROM "Release" r WHERE ${isSame}) ORDER BY place`);
  }
}

function widen<Name>(spans: Map<Name, Span>, name: Name, time: number): void {
  const span = spans.get(name);
  if (!span) spans.set(name, { earliest: time, latest: time });
  else if (time < span.earliest) span.earliest = time;
  else if (time > span.latest) span.latest = time;
}
