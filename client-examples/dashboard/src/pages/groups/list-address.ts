import { useMemo } from 'react';
import { useSearchParams } from 'wouter';
import { conditionsIn, errorFilterOf } from '../../filter/error-conditions';
import type { GroupListQueryVariables, GroupSort, GroupStatus } from '../../generated/graphql';

export const STATUSES: GroupStatus[] = ['OPEN', 'RESOLVED', 'MUTED', 'ARCHIVED'];
export const SORTS: GroupSort[] = ['LAST_SEEN', 'FIRST_SEEN', 'COUNT', 'USERS', 'LEVEL'];
export const PERIODS = [
  { name: '1h', label: 'Last hour', hours: 1 },
  { name: '24h', label: 'Last 24 hours', hours: 24 },
  { name: '7d', label: 'Last 7 days', hours: 7 * 24 },
  { name: '30d', label: 'Last 30 days', hours: 30 * 24 },
];

export type ListAddress = ReturnType<typeof useListAddress>;

/** The list's search, filters, order and page all live in the address. Unknown values are ignored. */
export function useListAddress() {
  const [params, setParams] = useSearchParams();
  // Paging through the matching errors leaves the groups as they are.
  const text = new URLSearchParams(
    [...params].filter(([name]) => name !== 'errorsAfter'),
  ).toString();
  const view = useMemo(() => viewOf(new URLSearchParams(text)), [text]);

  /** An empty value removes its parameter. Any change but that of the page goes to the first page. */
  function change(changes: Record<string, string | null>, options?: { replace: boolean }): void {
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries({ after: null, errorsAfter: null, ...changes })) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    setParams(next, options);
  }

  return { params, text, change, ...view };
}

function viewOf(params: URLSearchParams) {
  const given = (name: string) => params.get(name) || undefined;
  const oneOf = <Value extends string>(values: Value[], name: string) =>
    values.find((value) => value.toLowerCase() === params.get(name));
  const period = PERIODS.find(({ name }) => name === params.get('period'));
  const { since: _since, ...conditions } = conditionsIn(params);
  if (period) conditions['since'] = new Date(Date.now() - period.hours * 3_600_000).toISOString();
  const errorFilter = errorFilterOf(conditions);
  const { release, environment, since, search } = errorFilter;
  const sort = oneOf(SORTS, 'sort') ?? 'LAST_SEEN';
  const countsMatches = Boolean(release ?? environment ?? since ?? search) || sort === 'USERS';
  const anyStatusFilter = {
    ...errorFilter,
    assignee: oneOf(['me'], 'assigned'),
    firstRelease: given('firstRelease'),
    regressedIn: given('regressedIn'),
    together: countsMatches || undefined,
  };
  const variables = {
    sort: sort === 'COUNT' && countsMatches ? 'MATCHES' : sort,
    direction: params.get('direction') === 'asc' ? 'ASC' : 'DESC',
    after: given('after'),
    filter: {
      ...anyStatusFilter,
      status: params.get('status') === 'all' ? undefined : [oneOf(STATUSES, 'status') ?? 'OPEN'],
    },
    withMatches: countsMatches,
    withUsers: sort === 'USERS',
  } satisfies Omit<GroupListQueryVariables, 'project'>;
  return {
    variables,
    errorFilter,
    anyStatusFilter,
    /** What a row's link carries, for the group's page to show the same figures. */
    carried: countsMatches ? conditions : {},
  };
}
