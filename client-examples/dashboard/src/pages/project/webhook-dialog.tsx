import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field } from '../../components';
import { FormDialog } from '../../components/form-dialog';
import type { WebhookFormat } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { conditionsOf, hasWholeTags, inputOf, type AlertDraft } from './alert-draft';
import { FilterFields, Switch, TriggerFields, type DraftProps } from './alert-fields';
import { AlertPreview } from './alert-preview';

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

const FORMATS: [WebhookFormat, string][] = [
  ['JSON', 'JSON'],
  ['SLACK', 'A Slack message'],
  ['EMAIL', 'An e-mail'],
];

interface Props {
  initial: AlertDraft;
  canSendEmail: boolean;
  onCreated: (secret: string) => void;
  onClose: () => void;
}

export function WebhookDialog({ initial, canSendEmail, onCreated, onClose }: Props) {
  const project = useSession().project.slug;
  const [draft, setDraft] = useState(initial);
  const { id, format } = draft;
  const fields: DraftProps = { draft, onChange: (changes) => setDraft({ ...draft, ...changes }) };
  // A saved one cannot change between e-mail and a URL.
  const formats = FORMATS.filter(([one]) => !id || (one === 'EMAIL') === (format === 'EMAIL'));

  async function save() {
    if (!hasWholeTags(draft)) throw new Error('A tag has no name, or no equals sign.');
    const input = inputOf(draft);
    if (id) {
      await request(UPDATE, { id, input });
      return;
    }
    const { secret } = (await request(CREATE, { project, input })).createWebhook;
    // An e-mail is not signed.
    if (format !== 'EMAIL') onCreated(secret);
  }

  return (
    <FormDialog
      title={id ? 'Edit alert rule' : 'New alert rule'}
      submitLabel="Save"
      onSubmit={save}
      onClose={onClose}
    >
      <Field
        label="Send"
        hint={
          !canSendEmail && 'For e-mail, the operator must set SHEAF_SMTP_URL and SHEAF_MAIL_FROM.'
        }
      >
        <select
          value={format}
          onChange={({ target }) =>
            fields.onChange({
              format: formats.find(([one]) => one === target.value)?.[0] ?? format,
            })
          }
        >
          {formats.map(([one, label]) => (
            <option key={one} value={one} disabled={one === 'EMAIL' && !canSendEmail}>
              {label}
            </option>
          ))}
        </select>
      </Field>
      {format === 'EMAIL' ? (
        <Field label="Recipients" hint="Addresses, with commas between them.">
          <input
            required
            value={draft.recipients}
            onChange={({ target }) => fields.onChange({ recipients: target.value })}
          />
        </Field>
      ) : (
        <Field label="URL">
          <input
            required
            type="url"
            placeholder="https://"
            value={draft.url}
            onChange={({ target }) => fields.onChange({ url: target.value })}
          />
        </Field>
      )}
      <Switch {...fields} name="enabled" label="Enabled" />
      <Switch
        {...fields}
        name="digest"
        label="Turn a storm into a digest"
        hint="Past ten alerts in a minute, the rest are sent together."
      />
      <TriggerFields {...fields} />
      <FilterFields {...fields} />
      <AlertPreview input={conditionsOf(draft)} />
    </FormDialog>
  );
}
