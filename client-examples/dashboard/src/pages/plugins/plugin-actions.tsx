import { useState } from 'react';
import { graphql, request, useMutation } from '../../api';
import { Button } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { useSession } from '../../session/session';
import type { Plugin } from './operations';
import { fieldsOf } from './option-fields';
import { OptionsDialog } from './options-dialog';
import { RegisterDialog } from './register-dialog';
import { SettingsDialog } from './settings-dialog';
import { VersionsDialog } from './versions-dialog';

const ENABLE = graphql(`
  mutation EnablePlugin($project: String!, $name: String!) {
    enablePlugin(project: $project, name: $name) {
      state
    }
  }
`);
const REMOVE = graphql(`
  mutation RemovePlugin($project: String!, $name: String!) {
    removePlugin(project: $project, name: $name) {
      id
    }
  }
`);

export function PluginActions({ plugin }: { plugin: Plugin }) {
  const project = useSession().project.slug;
  const enable = useMutation(ENABLE);
  const [open, setOpen] = useState<'options' | 'versions' | 'disable' | { source: string }>();
  const close = () => setOpen(undefined);
  const { name } = plugin;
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
          <ConfirmButton
            label="Remove"
            subject={name}
            onConfirm={() => request(REMOVE, { project, name })}
          >
            <p>All its versions are deleted for good. Its groups stay.</p>
          </ConfirmButton>
        </>
      )}
      {plugin.state === 'ENABLED' ? (
        <Button variant="quiet" aria-label={`Disable ${name}`} onClick={() => setOpen('disable')}>
          Disable
        </Button>
      ) : (
        <Button
          aria-label={`Enable ${name}`}
          busy={enable.isPending}
          onClick={() => enable.mutate({ project, name })}
        >
          Enable
        </Button>
      )}
      {open === 'disable' && (
        <SettingsDialog
          title={`Disable ${name}?`}
          submitLabel="Disable"
          changes={() => ({ plugins: [{ name, enabled: false }] })}
          onClose={close}
        >
          <p>
            New errors are left to the other plugins, so known bugs may start new groups. A shadow
            shows which.
          </p>
        </SettingsDialog>
      )}
      {open === 'options' && <OptionsDialog plugin={plugin} onClose={close} />}
      {open === 'versions' && (
        <VersionsDialog plugin={plugin} onEdit={(source) => setOpen({ source })} onClose={close} />
      )}
      {typeof open === 'object' && <RegisterDialog initial={open.source} onClose={close} />}
    </>
  );
}
