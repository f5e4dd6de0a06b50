import { useState } from 'react';
import { graphql, request } from '../../api';
import { Button } from '../../components';
import type { Plugin } from './operations';
import { fieldsOf } from './option-fields';
import { OptionsDialog } from './options-dialog';
import { RegisterDialog } from './register-dialog';
import { ChangeDialog, SettingsDialog } from './change-dialog';
import { VersionsDialog } from './versions-dialog';

const REMOVE = graphql(`
  mutation RemovePlugin($project: String!, $remove: String!, $history: History) {
    removePlugin(project: $project, name: $remove, history: $history) {
      id
    }
  }
`);

export function PluginActions({ plugin }: { plugin: Plugin }) {
  const [open, setOpen] = useState<
    'options' | 'versions' | 'Enable' | 'Disable' | 'remove' | { source: string }
  >();
  const close = () => setOpen(undefined);
  const { name } = plugin;
  const isOn = plugin.state === 'ENABLED';
  const verb = isOn ? 'Disable' : 'Enable';
  return (
    <>
      {fieldsOf(plugin.optionsSchema).length > 0 && (
        <Button aria-label={`Options of ${name}`} onClick={() => setOpen('options')}>
          Options
        </Button>
      )}
      {plugin.kind === 'REGISTERED' && (
        <>
          <Button aria-label={`Versions of ${name}`} onClick={() => setOpen('versions')}>
            Versions
          </Button>
          <Button variant="quiet" aria-label={`Remove ${name}`} onClick={() => setOpen('remove')}>
            Remove
          </Button>
        </>
      )}
      <Button
        variant={isOn ? 'quiet' : 'plain'}
        aria-label={`${verb} ${name}`}
        onClick={() => setOpen(verb)}
      >
        {verb}
      </Button>
      {(open === 'Enable' || open === 'Disable') && (
        <SettingsDialog
          title={`${open} ${name}?`}
          submitLabel={open}
          changes={() => ({ plugins: [{ name, enabled: open === 'Enable' }] })}
          onClose={close}
        />
      )}
      {open === 'remove' && (
        <ChangeDialog
          title={`Remove ${name}?`}
          submitLabel="Remove"
          isDestructive
          change={() => ({ remove: name })}
          save={async (variables) => {
            await request(REMOVE, variables);
            return `Removed ${name}.`;
          }}
          onClose={close}
        >
          <p>All its versions are deleted for good.</p>
        </ChangeDialog>
      )}
      {open === 'options' && <OptionsDialog plugin={plugin} onClose={close} />}
      {open === 'versions' && (
        <VersionsDialog plugin={plugin} onEdit={(source) => setOpen({ source })} onClose={close} />
      )}
      {typeof open === 'object' && <RegisterDialog initial={open.source} onClose={close} />}
    </>
  );
}
