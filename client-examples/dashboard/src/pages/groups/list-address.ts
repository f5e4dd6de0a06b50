import { useMemo } from 'react';
import { useSearchParams } from 'wouter';
import type {
  GroupListQueryVariables,
  GroupSort,
  GroupStatus,
  Level,
} from '../../generated/graphql';

export const STATUSES: GroupStatus[] = ['OPEN', 'RESOLVED', 'MUTED', 'ARCHIVED'];
export const LEVELS: Level[] = ['FATAL', 'ERROR', 'WARNING', 'INFO', 'DEBUG'];
export const SORTS: GroupSort[] = ['LAST_SEEN', 'FIRST_SEEN', 'COUNT', 'LEVEL'];
export const PERIODS = [
  { name: '1h', label: 'Last hour', hours: 1 },
  { name: '24h', label: 'Last 24 hours', hours: 24 },
  { name: '7d', label: 'Last 7 days', hours: 7 * 24 },
  { name: '30d', label: 'Last 30 days', hours: 30 * 24 },
];
export const TAG_PREFIX = 'tags.';

export type ListAddress = ReturnType<typeof useListAddress>;

/** The list's search, filters, order and page all live in the address. Unknown values are ignored. */
export function useListAddress() {
  const [params, setParams] = useSearchParams();
  const text = params.toString();
  const variables = useMemo(() => variablesOf(new URLSearchParams(text)), [text]);

  /** An empty value removes its parameter. Any change but that of the page goes to the first page. */
  function change(changes: Record<string, string | null>, options?: { replace: boolean }): void {
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries({ after: null, ...changes })) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    setParams(next, options);
  }

  return { params, text, variables, change };
}

function variablesOf(params: URLSearchParams) {
  const given = (name: string) => params.get(name) || undefined;
  const oneOf = <Value extends string>(values: Value[], name: string) =>
    values.find((value) => value.toLowerCase() === params.get(name));
  const level = oneOf(LEVELS, 'level');
  const period = PERIODS.find(({ name }) => name === params.get('period'));
  const tags = [...params]
    .filter(([name]) => name.startsWith(TAG_PREFIX))
    .map(([name, value]) => ({ name: name.slice(TAG_PREFIX.length), value }));
  return {
    sort: oneOf(SORTS, 'sort') ?? 'LAST_SEEN',
    direction: params.get('direction') === 'asc' ? 'ASC' : 'DESC',
    after: given('after'),
    filter: {
      status: params.get('status') === 'all' ? undefined : [oneOf(STATUSES, 'status') ?? 'OPEN'],
      level: level && [level],
      text: given('q'),
      app: given('app'),
      environment: given('environment'),
      release: given('release'),
      groupedUrl: given('groupedUrl'),
      since: period && new Date(Date.now() - period.hours * 3_600_000).toISOString(),
      tags: tags.length > 0 ? tags : undefined,
    },
  } satisfies Omit<GroupListQueryVariables, 'project'>;
}
