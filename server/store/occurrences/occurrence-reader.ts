import type { Paging } from '../db/paging.js';
import type { Session } from '../db/session.js';
import type { KeyOwners } from '../keys/key-owner.js';
import { withLatestRelease } from '../releases/releases.js';
import { countMatches } from '../search/count-matches.js';
import { findErrorIds } from '../search/find-errors.js';
import type { Scope } from '../search/leads.js';
import { listAffected } from '../tallies/affected.js';
import { listCommonFacets, type Facet, type FacetRequest } from '../tallies/common-facets.js';
import type { ColumnFacet } from '../tallies/facets.js';
import { countByBucket, type BucketCount, type Buckets } from '../tallies/frequency.js';
import { countProjectUsers, listProjectUsers } from '../tallies/project-users.js';
import { countOccurrences, listOccurrences } from './group-occurrences.js';
import type { OccurrenceFilter } from './occurrence-filter.js';
import { findOccurrences, type Occurrence, type OnRead } from './occurrences.js';
import type { PageRequest } from './term-search.js';

export type { BucketCount, Facet };
export type { FacetValue } from '../tallies/common-facets.js';

interface ValueCount {
  value: string;
  count: number;
}

/**
 * What the API lists of occurrences, facets and charts. Only plain values cross it, so a store
 * with one row for each error could answer it too. Lists are in the order of the ids asked for.
 */
export interface OccurrenceReader {
  /** Those that exist and pass the filter, by id. */
  find(ids: number[], filter?: OccurrenceFilter): Promise<Map<number, Occurrence>>;
  /** A page for each group, latest first. */
  list(groupIds: number[], request: PageRequest): Promise<Map<number, Occurrence[]>>;
  count(groupIds: number[], filter: OccurrenceFilter): Promise<Map<number, number>>;
  /** A page of whole projects, in the order of the timestamps. */
  search(projectIds: number[], filter: OccurrenceFilter, paging: Paging): Promise<Occurrence[]>;
  countFound(projectIds: number[], filter: OccurrenceFilter): Promise<number>;
  frequency(owners: KeyOwners, buckets: Buckets): Promise<BucketCount[][]>;
  facets(owners: KeyOwners, request: FacetRequest): Promise<Facet[][]>;
  /** Each group's most frequent values. */
  affected(
    groupIds: number[],
    subject: ColumnFacet | 'user',
    take: number,
  ): Promise<Map<number, ValueCount[]>>;
  users(projectIds: number[], take: number): Promise<ValueCount[][]>;
  countUsers(projectIds: number[]): Promise<number[]>;
}

/** Answers from the tallies and indexes of Sheaf's own database. */
export function occurrenceReaderOn(session: Session, onRead?: OnRead): OccurrenceReader {
  async function scopesOf(projectIds: Iterable<number>, filter: OccurrenceFilter) {
    const scopes: Scope[] = [];
    for (const projectId of projectIds)
      scopes.push({ projectId, filter: await withLatestRelease(session, projectId, filter) });
    return scopes;
  }

  return {
    async find(ids, filter) {
      const found = await findOccurrences(session, ids, filter, onRead);
      if (!filter?.isLatestRelease) return found;
      const scopes = await scopesOf(
        new Set([...found.values()].map((one) => one.projectId)),
        filter,
      );
      const latest = new Map(scopes.map((scope) => [scope.projectId, scope.filter.release]));
      return new Map(
        [...found].filter(([, one]) => one.error.release === latest.get(one.projectId)),
      );
    },
    async search(projectIds, filter, paging) {
      const ids = await findErrorIds(session, await scopesOf(projectIds, filter), paging);
      const found = await findOccurrences(session, ids, {}, onRead);
      return ids.flatMap((id) => found.get(id) ?? []);
    },
    async countFound(projectIds, filter) {
      let total = 0;
      for (const scope of await scopesOf(projectIds, filter))
        for (const { count } of (
          await countMatches(session, scope, { isStoredOnly: true })
        ).values())
          total += count;
      return total;
    },
    list: (groupIds, request) => listOccurrences(session, groupIds, request, onRead),
    count: (groupIds, filter) => countOccurrences(session, groupIds, filter),
    frequency: (owners, buckets) => countByBucket(session, owners, buckets),
    facets: (owners, request) => listCommonFacets(session, owners, request),
    affected: (groupIds, subject, take) => listAffected(session, groupIds, subject, take),
    users: (projectIds, take) => listProjectUsers(session, projectIds, take),
    countUsers: (projectIds) => countProjectUsers(session, projectIds),
  };
}
