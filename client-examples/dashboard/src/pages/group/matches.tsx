import { useSearchParams } from 'wouter';
import { useQuery } from '../../api';
import { Button, Card, Loaded, Time } from '../../components';
import { conditionsIn, errorFilterOf } from '../../filter/error-conditions';
import { GROUP_MATCHES } from '../../filter/group-matches';
import {
  MatchFigure,
  WHY_ERRORS_ARE_APPROXIMATE,
  WHY_USERS_ARE_APPROXIMATE,
} from '../../filter/match-figure';
import type { Group } from './overview';

/** The figures that the group's row had, in the filtered list that it was opened from. */
export function Matches({ group }: { group: Group }) {
  const [params, setParams] = useSearchParams();
  const conditions = conditionsIn(params);
  const filter = errorFilterOf(conditions);
  const enabled = Object.values(filter).some(Boolean);
  const query = useQuery(GROUP_MATCHES, { ids: [group.id], filter }, { enabled });
  if (!enabled) return null;

  const { q, since: _since, ...named } = conditions;
  const terms = Object.entries(named).map(([name, value]) => `${name}: ${value}`);
  const clear = () =>
    setParams(new URLSearchParams([...params].filter(([name]) => !(name in conditions))), {
      replace: true,
    });
  return (
    <Card
      title="Matching the filter"
      actions={
        <Button variant="quiet" onClick={clear}>
          Clear the filter
        </Button>
      }
    >
      <p className="row standing muted">
        {q && <span>“{q}”</span>}
        {terms.map((term) => (
          <span key={term}>{term}</span>
        ))}
        {filter.since && (
          <span>
            since <Time value={filter.since} exact />
          </span>
        )}
      </p>
      <Loaded query={query}>
        {({ nodes: [node] }) => {
          if (node?.__typename !== 'Group') return null;
          const { count, isCountExact, userCount, isUserCountExact } = node.matches;
          return (
            <>
              <dl className="figures">
                <div>
                  <dt>Matching errors</dt>
                  <dd>
                    <MatchFigure figure={{ count, isExact: isCountExact }} />
                  </dd>
                </div>
                <div>
                  <dt>Their users</dt>
                  <dd>
                    <MatchFigure figure={{ count: userCount, isExact: isUserCountExact }} />
                  </dd>
                </div>
              </dl>
              {!isCountExact && <p className="muted small">{WHY_ERRORS_ARE_APPROXIMATE}</p>}
              {!isUserCountExact && <p className="muted small">{WHY_USERS_ARE_APPROXIMATE}</p>}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
