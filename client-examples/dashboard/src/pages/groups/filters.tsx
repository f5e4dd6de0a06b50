import { Button } from '../../components';
import { LEVELS, TAG_PREFIX } from '../../filter/error-conditions';
import { labelOf } from '../../format/words';
import { useSession } from '../../session/session';
import { PERIODS, SORTS, type ListAddress } from './list-address';
import { SearchBox } from './search-box';
import { useFilterValues } from './use-filter-values';

type Option = [value: string, label: string];

const optionOf = (value: string): Option => [value.toLowerCase(), labelOf(value)];

export function Filters({ address, refusal }: { address: ListAddress; refusal?: string }) {
  const { params, variables, change } = address;
  const valuesOf = useFilterValues();
  const { release, firstRelease, assignee } = variables.filter;
  const { person } = useSession().viewer;
  const isOnlyNew = release !== undefined && release === firstRelease;
  const isAscending = variables.direction === 'ASC';

  function choice(name: string, options: Option[], none = `All ${name}s`) {
    const chosen = options.find(([value]) => value === params.get(name))?.[0] ?? '';
    return (
      <select
        key={name}
        aria-label={labelOf(name)}
        className={chosen && 'chosen'}
        value={chosen}
        onChange={({ target }) =>
          change({
            [name]: target.value,
            ...(name === 'release' && isOnlyNew && { firstRelease: target.value }),
          })
        }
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
    const values = new Set([...valuesOf(name), params.get(name) ?? '']);
    return [...values].filter(Boolean).map((value) => [value, value]);
  }

  /** Filters that links set, and no control shows, each get a button that removes them. */
  function chipLabel(name: string, value: string): string | undefined {
    if (name === 'firstRelease' && !isOnlyNew) return `New in ${value}`;
    if (name === 'regressedIn') return `Regressed in ${value}`;
    return name.startsWith(TAG_PREFIX) || name === 'groupedUrl' ? `${name}: ${value}` : undefined;
  }

  return (
    <div role="search" className="group-filters">
      <SearchBox
        text={params.get('q') ?? ''}
        refusal={refusal}
        onSearch={(q) => change({ q }, { replace: true })}
      />
      <div className="group-choices">
        {[...params].map(([name, value]) => {
          const label = chipLabel(name, value);
          return (
            label && (
              <Button
                key={name}
                aria-label={`Remove the filter ${label}`}
                className="chosen"
                onClick={() => change({ [name]: null })}
              >
                <span className="truncate">{label}</span> ×
              </Button>
            )
          );
        })}
        {/* With a token it is only there to be switched off, after a person's link was followed. */}
        {(person ?? assignee) && (
          <Button
            aria-pressed={!!assignee}
            onClick={() => change({ assigned: assignee ? null : 'me' })}
          >
            Mine
          </Button>
        )}
        {choice('level', LEVELS.map(optionOf))}
        {['app', 'environment', 'release'].map((name) => choice(name, seenValues(name)))}
        {release && (
          <Button
            aria-pressed={isOnlyNew}
            onClick={() => change({ firstRelease: isOnlyNew ? null : release })}
          >
            New in this release
          </Button>
        )}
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
