import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field } from '../../components';
import { CheckField } from '../../components/check-field';
import { FormDialog } from '../../components/form-dialog';
import type { WebhookFormat } from '../../generated/graphql';
import { useSession } from '../../session/session';

const CREATE = graphql(`
  mutation CreateWebhook($project: String!, $input: WebhookInput!) {
    createWebhook(project: $project, input: $input) {
      secret
    }
  }
`);
const UPDATE = graphql(`
  mutation UpdateWebhook($id: ID!, $input: WebhookInput!) {
    updateWebhook(id: $id, input: $input) {
      id
    }
  }
`);

export interface WebhookDraft {
  /** Set for a saved webhook. */
  id?: string;
  url: string;
  format: WebhookFormat;
  enabled: boolean;
  onCreated: boolean;
  onRegressed: boolean;
}

export const NEW_WEBHOOK: WebhookDraft = {
  url: '',
  format: 'JSON',
  enabled: true,
  onCreated: true,
  onRegressed: true,
};

const SWITCHES = [
  ['onCreated', 'Tell it of new groups'],
  ['onRegressed', 'Tell it of regressions'],
  ['enabled', 'Enabled'],
] as const;

interface Props {
  initial: WebhookDraft;
  onCreated: (secret: string) => void;
  onClose: () => void;
}

export function WebhookDialog(props: Props) {
  const project = useSession().project.slug;
  const [draft, setDraft] = useState(props.initial);
  const { id, url, format, enabled, onCreated, onRegressed } = draft;

  async function save() {
    const input = { url, format, enabled, onCreated, onRegressed };
    if (id) await request(UPDATE, { id, input });
    else props.onCreated((await request(CREATE, { project, input })).createWebhook.secret);
  }

  return (
    <FormDialog
      title={id ? 'Edit webhook' : 'New webhook'}
      submitLabel="Save"
      onSubmit={save}
      onClose={props.onClose}
    >
      <Field label="URL">
        <input
          required
          type="url"
          placeholder="https://"
          value={url}
          onChange={({ target }) => setDraft({ ...draft, url: target.value })}
        />
      </Field>
      <Field label="Body">
        <select
          value={format}
          onChange={({ target }) =>
            setDraft({ ...draft, format: target.value === 'SLACK' ? 'SLACK' : 'JSON' })
          }
        >
          <option value="JSON">JSON</option>
          <option value="SLACK">A Slack message</option>
        </select>
      </Field>
      {SWITCHES.map(([name, label]) => (
        <CheckField
          key={name}
          label={label}
          checked={draft[name]}
          onChange={(checked) => setDraft({ ...draft, [name]: checked })}
        />
      ))}
    </FormDialog>
  );
}
