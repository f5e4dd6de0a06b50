import { useState } from 'react';
import { graphql, request, useQuery } from '../../api';
import { Badge, Button, Dialog, Loaded, Time } from '../../components';
import { Item, ItemList } from '../../components/item-list';
import { useSession } from '../../session/session';
import { ChangeDialog } from './change-dialog';
import type { Plugin } from './operations';
import { OptionsField, optionsIn } from './options-field';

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
  mutation RollBackPlugin(
    $project: String!
    $name: String!
    $version: Int
    $options: JSON
    $history: History
  ) {
    rollBackPlugin(
      project: $project
      name: $name
      version: $version
      options: $options
      history: $history
    ) {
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
                      {source && version !== inForce && (
                        <Restore name={name} version={version} source={source} />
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

function Restore({ name, version, source }: { name: string; version: number; source: string }) {
  const [optionsText, setOptionsText] = useState<string>();
  return (
    <>
      <Button aria-label={`Restore version ${version}`} onClick={() => setOptionsText('')}>
        Restore
      </Button>
      {optionsText !== undefined && (
        <ChangeDialog
          initialHistory="CARRY_OVER"
          title={`Restore version ${version}?`}
          submitLabel="Restore"
          change={() => ({ source, options: optionsIn(optionsText) })}
          save={async ({ project, options, history }) => {
            await request(ROLL_BACK, { project, name, version, options, history });
            return `Restored ${name}, version ${version}.`;
          }}
          onClose={() => setOptionsText(undefined)}
        >
          <OptionsField text={optionsText} onChange={setOptionsText} />
        </ChangeDialog>
      )}
    </>
  );
}
