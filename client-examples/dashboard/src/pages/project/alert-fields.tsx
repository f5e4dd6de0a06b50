import { Field } from '../../components';
import { CheckField } from '../../components/check-field';
import { labelOf } from '../../format/words';
import type { Level } from '../../generated/graphql';
import { hasWholeTags, type AlertDraft } from './alert-draft';

const LEVELS: Level[] = ['FATAL', 'ERROR', 'WARNING', 'INFO', 'DEBUG'];

type NameOf<Value> = {
  [Name in keyof AlertDraft]-?: Value extends AlertDraft[Name] ? Name : never;
}[Exclude<keyof AlertDraft, 'id'>];

export interface DraftProps {
  draft: AlertDraft;
  onChange: (changes: Partial<AlertDraft>) => void;
}

interface Labelled extends DraftProps {
  label: string;
  hint?: string;
}

export function Switch({ draft, onChange, name, ...words }: Labelled & { name: NameOf<boolean> }) {
  return (
    <CheckField
      {...words}
      checked={draft[name]}
      onChange={(checked) => onChange({ [name]: checked })}
    />
  );
}

interface NumberProps extends Labelled {
  name: NameOf<string>;
  min?: number;
  max?: number;
  step?: 'any';
}

function NumberField({ draft, onChange, name, label, hint, min = 1, ...range }: NumberProps) {
  return (
    <Field label={label} hint={hint}>
      <input
        required
        type="number"
        min={min}
        {...range}
        value={draft[name]}
        onChange={({ target }) => onChange({ [name]: target.value })}
      />
    </Field>
  );
}

export function TriggerFields(props: DraftProps) {
  const { draft, onChange } = props;
  return (
    <fieldset className="alert-part">
      <legend>When</legend>
      <Switch {...props} name="onCreated" label="A group is new" />
      <Switch {...props} name="onRegressed" label="A group regresses" />
      <Switch {...props} name="hasThreshold" label="A group reaches a threshold" />
      {draft.hasThreshold && (
        <div className="alert-columns">
          <NumberField {...props} name="count" label="At least" />
          <Field label="Counting">
            <select
              value={draft.of}
              onChange={({ target }) =>
                onChange({ of: target.value === 'USERS' ? 'USERS' : 'ERRORS' })
              }
            >
              <option value="ERRORS">Errors</option>
              <option value="USERS">Users</option>
            </select>
          </Field>
          <NumberField {...props} name="minutes" label="Within minutes" max={1440} />
        </div>
      )}
      <Switch
        {...props}
        name="hasSpike"
        label="A group spikes"
        hint="Its last hour is compared with its average hour of the week before."
      />
      {draft.hasSpike && (
        <div className="alert-columns">
          <NumberField {...props} name="factor" label="Times the average" step="any" />
          <NumberField {...props} name="minimum" label="Fewest errors" />
        </div>
      )}
    </fieldset>
  );
}

export function FilterFields(props: DraftProps) {
  const { draft, onChange } = props;
  const setLevel = (level: Level, isOn: boolean) =>
    onChange({
      levels: LEVELS.filter((one) => (one === level ? isOn : draft.levels.includes(one))),
    });
  return (
    <fieldset className="alert-part">
      <legend>Only for errors with</legend>
      <div className="alert-columns">
        <Field label="Environments" hint="One on each line. None means all.">
          <textarea
            rows={2}
            value={draft.environments}
            onChange={({ target }) => onChange({ environments: target.value })}
          />
        </Field>
        <Field
          label="Tags"
          hint="One name=value on each line."
          error={hasWholeTags(draft) ? null : 'Write each tag as name=value.'}
        >
          <textarea
            rows={2}
            value={draft.tags}
            onChange={({ target }) => onChange({ tags: target.value })}
          />
        </Field>
      </div>
      <fieldset className="alert-levels">
        <legend>Levels (none means all)</legend>
        {LEVELS.map((level) => (
          <CheckField
            key={level}
            label={labelOf(level)}
            checked={draft.levels.includes(level)}
            onChange={(isOn) => setLevel(level, isOn)}
          />
        ))}
      </fieldset>
      <NumberField
        {...props}
        name="ignoreOlderThanHours"
        label="Greatest age in hours"
        hint="So that importing history alerts nobody. 0 takes errors of any age."
        min={0}
        max={8760}
      />
    </fieldset>
  );
}
