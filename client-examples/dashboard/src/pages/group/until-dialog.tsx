import { useState } from 'react';
import { Field } from '../../components';
import { setStatus } from '../../triage/set-status';
import { ActionDialog } from './action-dialog';
import type { Invariant } from './invariants';
import type { Group } from './overview';

interface Condition {
  label: string;
  valueLabel: string;
  /** A number's default. A version's is the latest release. */
  amount?: number;
  invariant(value: string): Invariant;
}

const IN_LATER_RELEASE: Condition = {
  label: 'It happens in a later release',
  valueLabel: 'Later than',
  invariant: (version) => ({ type: 'version_gt', field: 'release', version }),
};

const CONDITIONS: Condition[] = [
  IN_LATER_RELEASE,
  {
    label: 'It happens after some time',
    valueLabel: 'Hours',
    amount: 24,
    invariant: (hours) => ({
      type: 'timestamp_gt',
      timestamp: Math.floor(Date.now() / 1000) + Number(hours) * 3600,
    }),
  },
  {
    label: 'More errors come',
    valueLabel: 'Errors',
    amount: 100,
    invariant: (count) => ({ type: 'count_ge', count: Number(count) }),
  },
  {
    label: 'More users are affected',
    valueLabel: 'Users',
    amount: 10,
    invariant: (count) => ({ type: 'users_ge', count: Number(count) }),
  },
];

export function UntilDialog({ group, onClose }: { group: Group; onClose: () => void }) {
  const [isMuting, setMuting] = useState(group.status === 'MUTED');
  const [condition, setCondition] = useState(IN_LATER_RELEASE);
  const [typed, setTyped] = useState<string>();
  const [note, setNote] = useState('');
  const value = typed ?? String(condition.amount ?? group.latestOccurrence?.release ?? '');

  function choose(index: number): void {
    setCondition(CONDITIONS[index] ?? IN_LATER_RELEASE);
    setTyped(undefined);
  }

  const apply = () =>
    setStatus([group.id], isMuting ? 'MUTED' : 'RESOLVED', {
      until: [condition.invariant(value.trim())],
      note: note.trim() || undefined,
    });
  return (
    <ActionDialog
      title="Resolve or mute until"
      verb={isMuting ? 'Mute' : 'Resolve'}
      action={apply}
      onClose={onClose}
    >
      <Field label="Status">
        <select
          value={isMuting ? 'Muted' : 'Resolved'}
          onChange={({ target }) => setMuting(target.value === 'Muted')}
        >
          <option>Resolved</option>
          <option>Muted</option>
        </select>
      </Field>
      <Field label="Reopen when">
        <select value={condition.label} onChange={({ target }) => choose(target.selectedIndex)}>
          {CONDITIONS.map(({ label }) => (
            <option key={label}>{label}</option>
          ))}
        </select>
      </Field>
      <Field label={condition.valueLabel}>
        <input
          required
          {...(condition.amount && { type: 'number', min: 1 })}
          value={value}
          onChange={({ target }) => setTyped(target.value)}
        />
      </Field>
      <Field label="Note" hint="Optional. It goes in the activity log.">
        <input value={note} onChange={({ target }) => setNote(target.value)} />
      </Field>
    </ActionDialog>
  );
}
