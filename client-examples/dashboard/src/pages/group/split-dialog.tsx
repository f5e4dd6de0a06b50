import { useId, useState } from 'react';
import { Field } from '../../components';
import { splitByField } from '../../triage/merge';
import { ActionDialog } from './action-dialog';
import type { Group } from './overview';

export function SplitDialog({ group, onClose }: { group: Group; onClose: () => void }) {
  const [field, setField] = useState('');
  const listId = useId();
  const varying = group.facets.filter(({ values }) => values.some(({ share }) => share < 1));
  return (
    <ActionDialog
      title="Split by a field"
      verb="Split"
      action={() => splitByField(group.id, field, group.splitBy.length === 0)}
      onClose={onClose}
    >
      <p>Each value gets its own group, for stored and future errors. The commonest stays here.</p>
      <Field
        label="Field"
        hint="Such as release, tags.region or metadata.feature. To split off keys, see “Why this group?”."
      >
        <input
          required
          list={listId}
          value={field}
          onChange={({ target }) => setField(target.value)}
        />
      </Field>
      <datalist id={listId}>
        {varying.map(({ name, values }) => (
          <option key={name} value={name}>
            {values.map(({ value }) => value).join(', ')}
          </option>
        ))}
      </datalist>
    </ActionDialog>
  );
}
