import { graphql, useQuery } from '../../api';
import { Card, Loaded } from '../../components';
import { ItemList } from '../../components/item-list';
import { useSession } from '../../session/session';
import { ShadowItem } from './shadow-item';

const SHADOWS = graphql(`
  query ProjectShadows($project: String!) {
    shadows(project: $project) {
      id
      state
      reason
      source
      plugin {
        name
        version
        isEnabled
      }
      options
      settings
      startedBy
      createdAt
      report {
        isCaughtUp
        dropCount
        failures {
          plugin
          reason
          count
        }
        preview {
          ...RegroupEffects
        }
      }
    }
  }
`);

export function Shadows() {
  const query = useQuery(
    SHADOWS,
    { project: useSession().project.slug },
    { refetchInterval: 3000 },
  );
  return (
    <Card title="Shadows">
      <Loaded query={query}>
        {({ shadows }) =>
          shadows.length === 0 ? (
            <p className="muted">
              None is running. Choose “Try in a shadow” when you change options or register a
              plugin, to see what would merge and split before any group is touched.
            </p>
          ) : (
            <ItemList label="Changes on trial">
              {shadows.map((shadow) => (
                <ShadowItem key={shadow.id} shadow={shadow} />
              ))}
            </ItemList>
          )
        }
      </Loaded>
    </Card>
  );
}
