import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field, toast } from '../../components';
import { CheckField } from '../../components/check-field';
import { CodeField, placeOf } from '../../components/code-field';
import { FormDialog } from '../../components/form-dialog';
import { RegroupToo } from '../../components/regroup-too';
import type { RuleFormat } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { FormatField } from './format-field';
import { FORMATS } from './formats';
import { RulePreview } from './rule-preview';
import { useRulePreview } from './use-rule-preview';

const CREATE = graphql(`
  mutation CreateRule($project: String!, $input: RuleInput!, $regroup: Boolean) {
    createRule(project: $project, input: $input, regroup: $regroup, unlessSaved: true) {
      addedCount
    }
  }
`);
export const UPDATE_RULE = graphql(`
  mutation UpdateRule($id: ID!, $input: RuleChangesInput!, $regroup: Boolean) {
    updateRule(id: $id, input: $input, regroup: $regroup) {
      updatedCount
    }
  }
`);

export interface Draft {
  /** Set for a saved rule. */
  id?: string;
  name: string;
  format: RuleFormat;
  source: string;
  drop: boolean;
  note?: string | null;
  group?: { id: string; title: string } | null;
}

export const BLANK_RULE: Draft = { name: '', format: 'TRACKJS_MESSAGE', source: '', drop: false };

export function RuleEditor({ initial, onClose }: { initial: Draft; onClose: () => void }) {
  const project = useSession().project.slug;
  const [draft, setDraft] = useState(initial);
  const [regroup, setRegroup] = useState(false);
  const change = (changes: Partial<Draft>) => setDraft({ ...draft, ...changes });
  const { id, name, format, source, note, group } = draft;
  const { example, hint, setsKey } = FORMATS[format];
  const drop = setsKey && draft.drop;
  const groupId = (setsKey && !drop && group?.id) || null;
  const effect = { format, source, drop, groupId };
  const preview = useRulePreview(
    { project, replace: id, drafts: [{ ...effect, name: name.trim() || 'New rule' }] },
    source.trim() === '',
  );

  async function save() {
    const input = { ...effect, name, note: note || null };
    await (id
      ? request(UPDATE_RULE, { id, input, regroup })
      : request(CREATE, { project, input, regroup }));
    toast(`Saved ${name}.`);
  }

  return (
    <FormDialog
      wide
      title={id ? 'Edit rule' : 'New rule'}
      submitLabel="Save"
      onSubmit={save}
      onClose={onClose}
      onFailure={(error) => Boolean(placeOf(error) && preview.error)}
    >
      <div className="rule-editor">
        <div className="stack">
          <div className="field-pair">
            <Field label="Name">
              <input
                required
                value={name}
                onChange={({ target }) => change({ name: target.value })}
              />
            </Field>
            <FormatField
              value={format}
              onChange={(chosen = format) => change({ format: chosen })}
            />
          </div>
          <CodeField
            label="Rule"
            rows={6}
            placeholder={example}
            hint={hint}
            value={source}
            error={preview.error}
            onChange={(text) => change({ source: text })}
          />
          <Field label="Note">
            <input
              placeholder="Why it is there"
              value={note ?? ''}
              onChange={({ target }) => change({ note: target.value })}
            />
          </Field>
          {setsKey && (
            <CheckField
              label="Drop the errors that it matches"
              hint="They are counted, and not stored."
              checked={drop}
              onChange={(checked) => change({ drop: checked })}
            />
          )}
          {setsKey && !drop && initial.group && (
            <CheckField
              label="Send them to an existing group"
              hint={initial.group.title}
              checked={Boolean(group)}
              onChange={(checked) => change({ group: checked ? initial.group : null })}
            />
          )}
          <RegroupToo checked={regroup} onChange={setRegroup} />
        </div>
        <RulePreview {...preview} regroups={regroup} />
      </div>
    </FormDialog>
  );
}
