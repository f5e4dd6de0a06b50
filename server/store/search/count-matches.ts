import type { Session } from '../db/session.js';
import { allOf, sql, type Sql } from '../db/sql.js';
import { isPrunedIn } from '../occurrences/stored-counts.js';
import { withinRelease } from '../releases/releases.js';
import { inHalves, inHalvesOfKeys } from './in-halves.js';
import { chooseLead, type Lead, type Scope } from './leads.js';
import { isKeyInScope, mayKeyMatch } from './possible-keys.js';
import { countStoredMatches, isQuickToRead } from './stored-matches.js';
import { isHourly, planTallies, readTallies, type Match } from './tallied-matches.js';
import { WholeKeys } from './whole-keys.js';

export type { Match };

interface Counting {
  groupIds?: number[];
  /** Leaves out the errors that retention has pruned. */
  isStoredOnly?: boolean;
  /** Only whether a count is above 0 matters. */
  isRough?: boolean;
}

/** Counts the errors that meet all of a filter. It needs current tallies. */
export class MatchCounter {
  readonly #session: Session;
  readonly #scope: Scope;
  /** The same errors, within the times of the filter's release. */
  readonly #narrow: Scope;
  readonly #whole: WholeKeys;
  #lead: Promise<Lead | undefined> | undefined;

  private constructor(session: Session, scope: Scope, narrow: Scope, whole: WholeKeys) {
    this.#session = session;
    this.#scope = scope;
    this.#narrow = narrow;
    this.#whole = whole;
  }

  static async of(session: Session, scope: Scope): Promise<MatchCounter> {
    const narrow = await withinRelease(session, scope);
    return new MatchCounter(session, scope, narrow, await WholeKeys.of(session, scope));
  }

  /** Whether so few errors must be read that all groups are counted as quickly as some. */
  async hasFewToRead(): Promise<boolean> {
    const lead = isHourly(this.#scope.filter) ? undefined : await this.#chosenLead();
    return !!lead && isQuickToRead(lead);
  }

  /** By group. One with no match may be absent. */
  async count(counting: Counting = {}): Promise<Map<number, Match>> {
    const { groupIds } = counting;
    if (!groupIds && isHourly(this.#scope.filter))
      return summed(await inHalvesOfKeys((isInHalf) => this.#countParts(counting, isInHalf)));
    // Each half would read all of a rare term.
    if (!groupIds || (await this.hasFewToRead())) return summed(await this.#countParts(counting));
    return summed(
      await inHalves(groupIds, (some) => this.#countParts({ ...counting, groupIds: some })),
    );
  }

  async #countParts({ groupIds, isStoredOnly, isRough }: Counting, isInHalf?: Sql) {
    const [session, scope, narrow, whole] = [this.#session, this.#scope, this.#narrow, this.#whole];
    const keys = allOf([
      isKeyInScope(narrow, groupIds && sql`k."groupId" IN ${session.list(groupIds)}`),
      isInHalf,
    ]);
    const asking = { span: narrow.filter, hasText: whole.hasText, isRough };
    const plan = planTallies(session, scope.filter, asking);
    const isAnswered = allOf([
      !plan && sql`FALSE`,
      plan?.isAnswered,
      isStoredOnly && sql`NOT (${isPrunedIn({})})`,
    ]);
    const others = sql`${keys} AND NOT (${isAnswered})`;
    const hasOthers =
      !plan ||
      ((plan.isAnswered || isStoredOnly) &&
        (await session.ids(sql`SELECT id FROM "Key" k WHERE ${others} LIMIT 1`)).length > 0);
    const areFew = !!groupIds || scope.filter.groupId !== undefined;
    const readStored = async () =>
      countStoredMatches(session, narrow, {
        keys: others,
        areFew,
        lead: await this.#chosenLead(),
        whole,
      });
    const readRest = async () => {
      const parts = plan ? await readTallies(session, sql`${keys} AND ${isAnswered}`, plan) : [];
      if (!hasOthers || isStoredOnly) return parts;
      const doubted = await session.ids(sql`SELECT DISTINCT k."groupId" AS id FROM "Key" k
        WHERE ${isPrunedIn(narrow.filter)} AND ${others} AND ${mayKeyMatch(scope)}`);
      for (const id of doubted) parts.push([id, { count: 0, isExact: false }]);
      return parts;
    };
    const [stored, parts] = await Promise.all([hasOthers ? readStored() : [], readRest()]);
    for (const [id, count] of stored) parts.push([id, { count, isExact: true }]);
    return parts;
  }

  #chosenLead(): Promise<Lead | undefined> {
    return (this.#lead ??= chooseLead(this.#session, this.#narrow, this.#whole.titles));
  }
}

function summed(parts: [groupId: number, Match][]): Map<number, Match> {
  const matches = new Map<number, Match>();
  for (const [id, { count, isExact }] of parts) {
    const sum = matches.get(id) ?? { count: 0, isExact: true };
    matches.set(id, { count: sum.count + count, isExact: sum.isExact && isExact });
  }
  return matches;
}

export async function countMatches(session: Session, scope: Scope, counting?: Counting) {
  return (await MatchCounter.of(session, scope)).count(counting);
}
