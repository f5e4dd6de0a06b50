import { graphql, POLL_MS, useQuery } from '../../api';
import { Button } from '../../components';
import { labelOf } from '../../format/words';
import { useSession } from '../../session/session';
import { LEVELS, PERIODS, SORTS, STATUSES, TAG_PREFIX, type ListAddress } from './list-address';
import { SearchBox } from './search-box';

export const FILTER_VALUES = graphql(`
  query FilterValues($project: String!) {
    project(slug: $project) {
      facets(names: ["app", "environment", "release"], valuesPerFacet: 100) {
        name
        values {
          value
        }
      }
    }
  }
`);

type Option = [value: string, label: string];

const optionOf = (value: string): Option => [value.toLowerCase(), labelOf(value)];

export function StatusTabs({ address: { variables, change } }: { address: ListAddress }) {
  const current = variables.filter.status?.[0] ?? 'ALL';
  return (
    <div role="group" aria-label="Status" className="segments">
      {[...STATUSES, 'ALL'].map((status) => (
        <Button
          key={status}
          variant="quiet"
          aria-pressed={status === current}
          onClick={() => change({ status: status === 'OPEN' ? null : status.toLowerCase() })}
        >
          {labelOf(status)}
        </Button>
      ))}
    </div>
  );
}

export function Filters({ address }: { address: ListAddress }) {
  const { params, variables, change } = address;
  const { data } = useQuery(
    FILTER_VALUES,
    { project: useSession().project.slug },
    { refetchInterval: POLL_MS },
  );
  const isAscending = variables.direction === 'ASC';

  function choice(name: string, options: Option[], none = `All ${name}s`) {
    const chosen = options.find(([value]) => value === params.get(name))?.[0] ?? '';
    return (
      <select
        key={name}
        aria-label={labelOf(name)}
        className={chosen && 'chosen'}
        value={chosen}
        onChange={({ target }) => change({ [name]: target.value })}
      >
        <option value="">{none}</option>
        {options.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    );
  }

  function seenValues(name: string): Option[] {
    const seen = data?.project.facets.find((facet) => facet.name === name)?.values ?? [];
    const values = new Set([...seen.map(({ value }) => value), params.get(name) ?? '']);
    return [...values].filter(Boolean).map((value) => [value, value]);
  }

  return (
    <div role="search" className="group-filters">
      <SearchBox text={params.get('q') ?? ''} onSearch={(q) => change({ q }, { replace: true })} />
      <div className="group-choices">
        {[...params]
          .filter(([name]) => name.startsWith(TAG_PREFIX) || name === 'groupedUrl')
          .map(([name, value]) => (
            <Button
              key={name}
              aria-label={`Remove the filter ${name}: ${value}`}
              className="chosen"
              onClick={() => change({ [name]: null })}
            >
              <span className="truncate">
                {name}: {value}
              </span>{' '}
              ×
            </Button>
          ))}
        {choice('level', LEVELS.map(optionOf))}
        {['app', 'environment', 'release'].map((name) => choice(name, seenValues(name)))}
        {choice(
          'period',
          PERIODS.map(({ name, label }) => [name, label]),
          'Any time',
        )}
        {choice(
          'sort',
          SORTS.slice(1).map((sort) => [sort.toLowerCase(), `By ${labelOf(sort).toLowerCase()}`]),
          'By last seen',
        )}
        <Button
          aria-label="Reverse the order"
          aria-pressed={isAscending}
          onClick={() => change({ direction: isAscending ? null : 'asc' })}
        >
          {isAscending ? '↑' : '↓'}
        </Button>
      </div>
    </div>
  );
}
