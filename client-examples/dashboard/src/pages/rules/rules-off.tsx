import { graphql, useQuery } from '../../api';
import { POLL_MS } from '../../api/use-query';
import { useSession } from '../../session/session';

const STATES = graphql(`
  query PluginStates($project: String!) {
    project(slug: $project) {
      plugins {
        name
        state
      }
    }
  }
`);

export const RULES_OFF =
  'All rules are off, because the rules plugin is disabled. Enable it under Plugins.';

export function RulesOffNotice() {
  const { data } = useQuery(
    STATES,
    { project: useSession().project.slug },
    { refetchInterval: POLL_MS },
  );
  const isOff = data?.project.plugins.some(
    ({ name, state }) => name === 'rules' && state !== 'ENABLED',
  );
  return (
    isOff && (
      <p className="card problem" role="status">
        {RULES_OFF}
      </p>
    )
  );
}
