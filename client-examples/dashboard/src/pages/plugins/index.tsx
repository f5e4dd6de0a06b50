import { useState } from 'react';
import { useMutation, useQuery } from '../../api';
import { Button, Card, Loaded, Page } from '../../components';
import { ItemList } from '../../components/item-list';
import { MoveButtons } from '../../components/move-buttons';
import { RegroupButton } from '../../components/regroup-button';
import { RegroupProgress } from '../../components/regroup-progress';
import { useSession } from '../../session/session';
import { GroupingSettings } from './grouping-settings';
import { CONFIGURE, PLUGINS, type Plugin } from './operations';
import { PluginActions } from './plugin-actions';
import { PluginItem } from './plugin-item';
import { RegisterDialog } from './register-dialog';
import { Shadows } from './shadows';
import './plugins.css';

export default function PluginsPage() {
  const { project, viewer } = useSession();
  const query = useQuery(PLUGINS, { project: project.slug }, { refetchInterval: 10_000 });
  const [isRegistering, setRegistering] = useState(false);
  const actions = viewer.mayAdminister && (
    <>
      <RegroupButton />
      <Button variant="primary" onClick={() => setRegistering(true)}>
        Register a plugin
      </Button>
    </>
  );
  return (
    <Page
      title="Plugins"
      description="They are asked in order, and the first to give a key decides the group."
      actions={actions}
    >
      <RegroupProgress />
      {viewer.mayAdminister && <Shadows />}
      <Loaded query={query}>
        {(data) => (
          <>
            <RunningOrder plugins={data.project.plugins} isStale={query.isFetching} />
            <GroupingSettings saved={data.project} />
          </>
        )}
      </Loaded>
      {isRegistering && <RegisterDialog onClose={() => setRegistering(false)} />}
    </Page>
  );
}

function RunningOrder({ plugins, isStale }: { plugins: Plugin[]; isStale: boolean }) {
  const { project, viewer } = useSession();
  const configure = useMutation(CONFIGURE);
  const names = plugins.map(({ name }) => name);
  const reorder = (order: string[]) =>
    configure.mutate({ project: project.slug, settings: { order } });
  return (
    <Card title="Running order">
      <ItemList label="Plugins in order">
        {plugins.map((plugin, index) => (
          <PluginItem
            key={plugin.name}
            plugin={plugin}
            actions={
              viewer.mayAdminister && (
                <>
                  <PluginActions plugin={plugin} />
                  <MoveButtons
                    name={plugin.name}
                    order={names}
                    index={index}
                    busy={configure.isPending || (configure.isSuccess && isStale)}
                    onReorder={reorder}
                  />
                </>
              )
            }
          />
        ))}
      </ItemList>
    </Card>
  );
}
