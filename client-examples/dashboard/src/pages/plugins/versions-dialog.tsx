import { graphql, request, useQuery } from '../../api';
import { Badge, Button, Dialog, Loaded, Time } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item, ItemList } from '../../components/item-list';
import { useSession } from '../../session/session';
import type { Plugin } from './operations';

const VERSIONS = graphql(`
  query PluginVersions($project: String!) {
    project(slug: $project) {
      plugins {
        name
        versions {
          version
          author
          createdAt
          source
        }
      }
    }
  }
`);
const ROLL_BACK = graphql(`
  mutation RollBackPlugin($project: String!, $name: String!, $version: Int) {
    rollBackPlugin(project: $project, name: $name, version: $version) {
      version
    }
  }
`);

interface Props {
  plugin: Plugin;
  onEdit: (source: string) => void;
  onClose: () => void;
}

export function VersionsDialog({ plugin: { name, version: inForce }, onEdit, onClose }: Props) {
  const project = useSession().project.slug;
  return (
    <Dialog wide title={`Versions of ${name}`} onClose={onClose}>
      <Loaded query={useQuery(VERSIONS, { project })}>
        {(data) => (
          <ItemList label="Versions">
            {data.project.plugins
              .find((other) => other.name === name)
              ?.versions.map(({ version, author, createdAt, source }) => (
                <Item
                  key={version}
                  name={`Version ${version}`}
                  badges={version === inForce && <Badge tone="success">In force</Badge>}
                  actions={
                    <>
                      {source && (
                        <Button
                          aria-label={`Edit a copy of version ${version}`}
                          onClick={() => onEdit(source)}
                        >
                          Edit a copy
                        </Button>
                      )}
                      {version !== inForce && (
                        <ConfirmButton
                          label="Restore"
                          subject={`version ${version}`}
                          variant="plain"
                          isDestructive={false}
                          onConfirm={() => request(ROLL_BACK, { project, name, version })}
                        >
                          <p>It holds from the next error on. Known bugs keep their groups.</p>
                        </ConfirmButton>
                      )}
                    </>
                  }
                >
                  <p className="muted small">
                    <Time value={createdAt} />
                    {author && ` by ${author}`}
                  </p>
                  <details>
                    <summary>Source</summary>
                    <pre>{source}</pre>
                  </details>
                </Item>
              ))}
          </ItemList>
        )}
      </Loaded>
    </Dialog>
  );
}
