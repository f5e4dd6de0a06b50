// Counts the errors that meet a filter by reading terms and occurrences, where the tallies cannot say.
import type { Session } from '../db/session.js';
import { allOf, join, literal, sql, type Sql } from '../db/sql.js';
import { isEmpty, occurrenceCondition } from '../occurrences/occurrence-filter.js';
import { leadsOf } from '../occurrences/search-plan.js';
import { STORED_COUNT } from '../occurrences/stored-counts.js';
import {
  errorsOfLead,
  FEW_ERRORS,
  listSlices,
  MANY_ERRORS,
  meets,
  type Lead,
  type LeadTerm,
  type Scope,
} from './leads.js';
import { mayKeyMatch } from './possible-keys.js';
import type { WholeKeys } from './whole-keys.js';

/** What each costs, in rows of a term that are read in order. */
const COST = { lookUp: 5, occurrence: 10 };

/** In the same rows. That many take some tens of milliseconds. */
const QUICK = 60_000;

interface Reading {
  /** A condition on the key `k`. */
  keys: Sql;
  /** Whether those are the keys of some groups, and not of the project. */
  areFew: boolean;
  lead: Lead | undefined;
  whole: WholeKeys;
}

/** What only an occurrence, or another term, can tell of a lead's errors. */
const restOf = ({ rest }: Lead) => ({ ...rest, since: null, until: null, groupId: undefined });

export function isQuickToRead(lead: Lead): boolean {
  return lead.size * (isEmpty(restOf(lead)) ? 1 : COST.occurrence) < QUICK;
}

/** A group may be named more than once. */
export async function countStoredMatches(session: Session, scope: Scope, reading: Reading) {
  const { keys, lead } = reading;
  const countsFrom = (count: Sql, from: Sql) =>
    session.tuples<[groupId: number, count: number]>([sql`k."groupId"`, count], from);
  const readKeys = (some: Sql) =>
    countsFrom(
      sql`(SELECT count(*) FROM "Occurrence" o
        WHERE o."keyId" = k.id AND ${occurrenceCondition(session, scope.filter)})`,
      sql`FROM "Key" k WHERE ${some} AND ${mayKeyMatch(scope)}`,
    );

  if (!lead) return readKeys(keys);
  const isLarge = lead.size >= FEW_ERRORS;
  const held = isLarge && reading.areFew ? await listKeys(session, keys) : undefined;
  const errors = held?.reduce((sum, [, stored]) => sum + stored, 0) ?? Infinity;
  if (!lead.wholeKeys && errors < Math.min(lead.size, MANY_ERRORS)) return readKeys(keys);
  const byKey = sql`SELECT "keyId", count(*) AS count ${
    isLarge
      ? await fromLargeLead(session, scope, { ...reading, lead }, held)
      : fromAll(session, lead, [errorsOfLead(session, scope, lead)])
  } GROUP BY 1`;
  const isLeft = lead.wholeKeys ? sql`NOT (${lead.wholeKeys})` : sql`TRUE`;
  // With `IS TRUE`, PostgreSQL cannot start from the keys, and go through all that was found for each.
  const isCounted = sql`(${keys} AND ${isLeft}) IS TRUE`;
  return [
    ...(await countsFrom(
      sql`found.count`,
      sql`FROM (${byKey}) AS found CROSS JOIN "Key" k WHERE k.id = found."keyId" AND ${isCounted}`,
    )),
    ...(lead.wholeKeys ? await readKeys(sql`${lead.wholeKeys} AND ${keys}`) : []),
  ];
}

type HeldKey = [id: number, stored: number];

function listKeys(session: Session, keys: Sql, most = Number.MAX_SAFE_INTEGER) {
  return session.tuples<HeldKey>(
    [sql`id`, sql`stored`],
    sql`FROM (SELECT id, ${STORED_COUNT} AS stored FROM "Key" k WHERE ${keys} LIMIT ${literal(most)}) AS listed`,
  );
}

/** The errors `m` that are in each of these tables, and meet the rest of the lead's filter. */
function fromAll(session: Session, lead: Lead, tables: Sql[]): Sql {
  const rest = restOf(lead);
  const each = tables.map((table) => sql`SELECT id, "keyId" FROM ${table}`);
  return sql`FROM (${join(each, ' INTERSECT ')}) AS m WHERE ${allOf([!isEmpty(rest) && meets(session, rest)])}`;
}

/** Reads terms only in the keys that are counted, and tests the filter's other terms without the occurrences. */
async function fromLargeLead(
  session: Session,
  scope: Scope,
  reading: Reading & { lead: Lead },
  held?: HeldKey[],
) {
  const { keys, lead, whole } = reading;
  const slices = (await listSlices(session, scope)).length;
  async function narrow(term: LeadTerm): Promise<LeadTerm> {
    const most = Math.floor(term.size / (slices * COST.lookUp));
    if (most === 0) return term;
    const mayHave = whole.mayHave(term);
    const found = (!mayHave && held) || (await listKeys(session, allOf([keys, mayHave]), most + 1));
    return found.length > most ? term : { ...term, keyIds: found.map(([id]) => id) };
  }

  const terms: LeadTerm[] = [];
  for (const term of lead.terms) terms.push(await narrow(term));
  let { rest } = lead;
  const tables = [errorsOfLead(session, scope, { ...lead, terms })];
  for (const term of lead.others) {
    const other = leadsOf(rest).find(
      ({ term: { name, value } }) => name === term.name && value === term.value,
    );
    if (!other || term.size > lead.size * COST.occurrence) continue;
    tables.push(errorsOfLead(session, scope, { terms: [await narrow(term)], sentIds: [] }));
    ({ rest } = other);
  }
  return fromAll(session, { ...lead, rest }, tables);
}
