import { useState } from 'react';
import { Field } from '../../components';
import { setStatus } from '../../triage/set-status';
import { ActionDialog } from './action-dialog';
import type { Invariant } from './invariants';
import type { Group } from './overview';

interface Condition {
  label: string;
  valueLabel: string;
  hint?: string;
  /** Set for a number. */
  max?: number;
  /** The value to start from. It gives none where this group's errors could never meet it. */
  suggest(group: Group): string | null | undefined;
  invariant(value: string): Invariant;
}

const AFTER_SOME_TIME: Condition = {
  label: 'It happens after some time',
  valueLabel: 'Hours',
  max: 100_000,
  suggest: () => '24',
  invariant: (hours) => ({
    type: 'timestamp_gt',
    timestamp: Math.floor(Date.now() / 1000) + Number(hours) * 3600,
  }),
};

const CONDITIONS: Condition[] = [
  {
    label: 'It happens in a later release',
    valueLabel: 'Later than',
    hint: 'A later build counts only where both are numbered, as in 1.2.0+41 and 1.2.0+42.',
    suggest: ({ latestRelease }) => latestRelease,
    invariant: (version) => ({ type: 'version_gt', field: 'release', version }),
  },
  AFTER_SOME_TIME,
  {
    label: 'More errors come',
    valueLabel: 'Errors',
    max: 1_000_000_000,
    suggest: () => '100',
    invariant: (count) => ({ type: 'count_ge', count: Number(count) }),
  },
  {
    label: 'More users are affected',
    valueLabel: 'Users',
    max: 10_000,
    suggest: ({ userCount }) => (userCount > 0 ? '10' : undefined),
    invariant: (count) => ({ type: 'users_ge', count: Number(count) }),
  },
];

export function UntilDialog(props: { group: Group; onClose: () => void }) {
  // As it was when the dialog opened: new errors must not change what is about to be saved.
  const [group] = useState(props.group);
  const offered = CONDITIONS.filter((each) => each.suggest(group));
  const [isMuting, setMuting] = useState(group.status === 'MUTED');
  const [condition, setCondition] = useState(offered[0] ?? AFTER_SOME_TIME);
  const [typed, setTyped] = useState<string>();
  const [note, setNote] = useState('');
  const value = typed ?? condition.suggest(group) ?? '';

  function choose(index: number): void {
    setCondition(offered[index] ?? AFTER_SOME_TIME);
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
      onClose={props.onClose}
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
      <Field
        label="Reopen when"
        hint={
          !group.latestRelease &&
          'Its errors name no version, such as 1.2.0, so Sheaf cannot tell a later release.'
        }
      >
        <select value={condition.label} onChange={({ target }) => choose(target.selectedIndex)}>
          {offered.map(({ label }) => (
            <option key={label}>{label}</option>
          ))}
        </select>
      </Field>
      <Field label={condition.valueLabel} hint={condition.hint}>
        <input
          required
          {...(condition.max && { type: 'number', min: 1, max: condition.max })}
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
