import { useState } from 'react';
import { useQuery } from '../../api';
import { Button, Card, Loaded, Page } from '../../components';
import { ItemList } from '../../components/item-list';
import { MoveButtons } from '../../components/move-buttons';
import { RegroupButton } from '../../components/regroup-button';
import { RegroupProgress } from '../../components/regroup-progress';
import { useSession } from '../../session/session';
import { SettingsDialog } from './change-dialog';
import { GroupingSettings } from './grouping-settings';
import { PLUGINS, type Plugin } from './operations';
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
            <RunningOrder plugins={data.project.plugins} />
            <GroupingSettings saved={data.project} />
          </>
        )}
      </Loaded>
      {isRegistering && <RegisterDialog onClose={() => setRegistering(false)} />}
    </Page>
  );
}

function RunningOrder({ plugins }: { plugins: Plugin[] }) {
  const { viewer } = useSession();
  const [order, setOrder] = useState<string[]>();
  const names = plugins.map(({ name }) => name);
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
                    onReorder={setOrder}
                  />
                </>
              )
            }
          />
        ))}
      </ItemList>
      {order && (
        <SettingsDialog
          title="Change the running order?"
          changes={() => ({ order })}
          onClose={() => setOrder(undefined)}
        >
          <p>The order becomes: {order.join(', ')}.</p>
        </SettingsDialog>
      )}
    </Card>
  );
}
