import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field, toast, toastFailure } from '../../components';
import { CheckField } from '../../components/check-field';
import { CodeField, placeOf } from '../../components/code-field';
import { FormDialog } from '../../components/form-dialog';
import { RegroupToo } from '../../components/regroup-too';
import { counted } from '../../format/count';
import type { RuleFormat } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { FormatField } from './format-field';
import { readText } from './read-text';
import { RulePreview } from './rule-preview';
import { useRulePreview } from './use-rule-preview';

const IMPORT = graphql(`
  mutation ImportRules(
    $project: String!
    $text: String!
    $format: RuleFormat
    $replaceAll: Boolean
    $regroup: Boolean
  ) {
    importRules(
      project: $project
      text: $text
      format: $format
      replaceAll: $replaceAll
      regroup: $regroup
    ) {
      addedCount
      updatedCount
      deletedCount
    }
  }
`);

export function ImportDialog({ onClose }: { onClose: () => void }) {
  const project = useSession().project.slug;
  const [text, setText] = useState('');
  const [format, setFormat] = useState<RuleFormat>();
  const [replaceAll, setReplaceAll] = useState(false);
  const [regroup, setRegroup] = useState(false);
  const file = { project, text, format, replaceAll };
  const preview = useRulePreview(file, text.trim() === '');

  async function save() {
    const { addedCount, updatedCount, deletedCount } = (await request(IMPORT, { ...file, regroup }))
      .importRules;
    toast(
      `Added ${counted(addedCount, 'rule')}, updated ${updatedCount} and deleted ${deletedCount}.`,
    );
  }

  return (
    <FormDialog
      wide
      title="Import rules"
      submitLabel={replaceAll ? 'Replace all rules' : 'Import'}
      isDestructive={replaceAll}
      onSubmit={save}
      onClose={onClose}
      onFailure={(error) => Boolean(placeOf(error) && preview.error)}
    >
      <div className="rule-editor">
        <div className="stack">
          <div className="field-pair">
            <Field label="File">
              <input
                type="file"
                // Otherwise choosing the same file again, once it is mended, is no change.
                onClick={({ currentTarget }) => (currentTarget.value = '')}
                onChange={({ target }) =>
                  target.files?.[0] && void readText(target.files[0]).then(setText, toastFailure)
                }
              />
            </Field>
            <FormatField none="Detect it" value={format} onChange={setFormat} />
          </div>
          <CodeField
            label="Rules"
            rows={10}
            hint="An export of Sheaf, or rules for Sentry, TrackJS, Gurulu or VIJ. All are saved, or none."
            value={text}
            error={preview.error}
            onChange={setText}
          />
          <CheckField
            label="Delete the saved rules that are not here"
            checked={replaceAll}
            onChange={setReplaceAll}
          />
          <RegroupToo checked={regroup} onChange={setRegroup} />
        </div>
        <RulePreview {...preview} regroups={regroup} />
      </div>
    </FormDialog>
  );
}
