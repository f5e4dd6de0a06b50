// No tally can say how many distinct users meet a filter, so errors are read, up to a bound.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, literal, ownJson, sql } from '../db/sql.js';
import { occurrenceCondition } from '../occurrences/occurrence-filter.js';
import { withinRelease } from '../releases/releases.js';
import type { Match } from './count-matches.js';
import { inHalves } from './in-halves.js';
import { chooseLead, errorsOfLead, type Scope } from './leads.js';

/** For all the groups of one call together. */
const MOST_READ = 10_000;
const LEAST_OF_A_GROUP = 50;
/** So many of a group's errors are looked at for each that is wanted. */
const MOST_TRIES = 20;

export interface Counted {
  id: number;
  count: number;
  userCount: number;
  match: Match;
}

interface Sample {
  errors: number;
  users: number;
}

/** By group, the distinct users of the errors that meet a filter. */
export async function countUsers(
  session: Session,
  scope: Scope,
  groups: Counted[],
): Promise<Map<number, Match>> {
  const known = new Map(groups.map((group) => [group.id, withoutReading(scope, group)]));
  const unknown = groups.filter(({ id }) => !known.get(id));
  const samples =
    unknown.length > 0
      ? await readSamples(session, await withinRelease(session, scope), unknown)
      : undefined;
  return new Map(
    groups.map((group) => [
      group.id,
      known.get(group.id) ?? estimate(group, samples?.get(group.id) ?? { errors: 0, users: 0 }),
    ]),
  );
}

function withoutReading(
  { filter }: Scope,
  { count, userCount, match }: Counted,
): Match | undefined {
  if (userCount === 0) return { count: 0, isExact: true };
  if (match.count === 0) return match;
  if (typeof filter.userId === 'string') return { count: 1, isExact: true };
  return match.count >= count ? { count: userCount, isExact: match.isExact } : undefined;
}

/** Users grow about as a power of errors. So the figure lies on a line from the sample to the whole group. */
function estimate({ count, userCount, match }: Counted, { errors, users }: Sample): Match {
  if (errors >= match.count) return { count: users, isExact: match.isExact };
  const [from, had] = errors > 0 ? [errors, users] : [1, 1];
  const power = had > 0 ? Math.min(1, Math.log(userCount / had) / Math.log(count / from)) : 0;
  return { count: Math.round(had * (match.count / from) ** Math.max(0, power)), isExact: false };
}

/** The most errors to read of one group. Small groups are read whole, and leave the rest to the others. */
function shareOf(groups: Counted[]): number {
  const sizes = groups.map(({ match }) => match.count).toSorted((a, b) => a - b);
  let left = MOST_READ;
  for (const [at, size] of sizes.entries()) {
    const share = Math.floor(left / (sizes.length - at));
    if (size > share) return Math.max(share, LEAST_OF_A_GROUP);
    left -= size;
  }
  return MOST_READ;
}

const samplesRow = z.object({ id: integer, sample: ownJson<[errors: number, users: number][]>() });

async function readSamples(session: Session, scope: Scope, groups: Counted[]) {
  const { dialect } = session;
  const { since, until } = scope.filter;
  const condition = occurrenceCondition(session, scope.filter);
  const idsOf = (some: Counted[]) => session.list(some.map(({ id }) => id));
  const lead = await chooseLead(session, scope);
  if (lead && !lead.wholeKeys && lead.size <= MOST_READ) {
    const rows = await session.all(
      sql`SELECT "groupId" AS id, count(*) AS errors, count(DISTINCT "userId") AS users FROM (
          SELECT k."groupId", o."userId" FROM ${errorsOfLead(session, scope, lead)} CROSS JOIN "Key" k CROSS JOIN "Occurrence" o
          WHERE k.id = m."keyId" AND k."groupId" + 0 IN ${idsOf(groups)} AND ${dialect.isLookedUp(sql`o.id`, sql`m.id`)} AND ${condition}
        ) AS found GROUP BY 1`,
      z.object({ id: integer, errors: integer, users: integer }),
    );
    return new Map(rows.map(({ id, ...sample }) => [id, sample]));
  }
  const share = shareOf(groups);
  const tried = sql`SELECT o."userId", ${condition} AS "isMatch" FROM "Key" k CROSS JOIN "Occurrence" o
    WHERE k."groupId" = g.id AND ${dialect.isLookedUp(sql`o."keyId"`, sql`k.id`)} AND ${occurrenceCondition(session, { since, until })}
    LIMIT ${literal(share * MOST_TRIES)}`;
  const rows = await inHalves(groups, (some) =>
    session.all(
      sql`SELECT g.id, (SELECT ${dialect.listOf(sql`errors`, sql`users`)} FROM (
        SELECT count(*) AS errors, count(DISTINCT "userId" ${dialect.byteOrder}) AS users FROM (
          SELECT "userId" FROM (${tried}) AS tried WHERE "isMatch" LIMIT ${literal(share)}) AS found) AS counted) AS sample
      FROM "Group" g WHERE g.id IN ${idsOf(some)}`,
      samplesRow,
    ),
  );
  return new Map(rows.map(({ id, sample: [[errors, users] = [0, 0]] }) => [id, { errors, users }]));
}
