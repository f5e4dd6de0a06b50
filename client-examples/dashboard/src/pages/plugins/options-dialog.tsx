import { useState } from 'react';
import { Field } from '../../components';
import { CheckField } from '../../components/check-field';
import type { Plugin } from './operations';
import { fieldsOf, recordOf, textOf, valueOf, type OptionField } from './option-fields';
import { SettingsDialog } from './change-dialog';

export function OptionsDialog({ plugin, onClose }: { plugin: Plugin; onClose: () => void }) {
  const fields = fieldsOf(plugin.optionsSchema);
  const [edits, setEdits] = useState<ReadonlyMap<string, string>>(new Map());
  const savedText = (field: OptionField) => textOf(field, recordOf(plugin.options)[field.name]);
  const shownText = (field: OptionField) => edits.get(field.name) ?? savedText(field);

  // Untouched options are not sent, so that they go on following the server's settings.
  function changes() {
    const changed = fields.filter((field) => shownText(field) !== savedText(field));
    const options = Object.fromEntries(
      changed.map((field) => [field.name, valueOf(field, shownText(field))]),
    );
    return changed.length > 0 ? { plugins: [{ name: plugin.name, options }] } : null;
  }

  return (
    <SettingsDialog title={`Options of ${plugin.name}`} changes={changes} onClose={onClose}>
      {fields.map((field) => (
        <OptionInput
          key={field.name}
          field={field}
          text={shownText(field)}
          onChange={(text) => setEdits(new Map(edits).set(field.name, text))}
        />
      ))}
    </SettingsDialog>
  );
}

interface InputProps {
  field: OptionField;
  text: string;
  onChange: (text: string) => void;
}

function OptionInput({ field, text, onChange }: InputProps) {
  const { name, control, description } = field;
  if (control === 'switch') {
    return (
      <CheckField
        label={name}
        hint={description}
        checked={text === 'true'}
        onChange={(checked) => onChange(String(checked))}
      />
    );
  }
  const fallback = textOf(field, field.defaultValue);
  const note =
    control === 'lines' ? 'One a line.' : fallback && `Empty restores the default, ${fallback}.`;
  const hint = [description, control === 'json' && 'As JSON.', note].filter(Boolean).join(' ');
  return (
    <Field label={name} hint={hint}>
      {controlFor({ field, text, onChange })}
    </Field>
  );
}

function controlFor({ field, text, onChange }: InputProps) {
  const bound = {
    value: text,
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };
  if (field.control === 'text') return <input {...bound} />;
  if (field.control === 'number') {
    return (
      <input
        type="number"
        min={field.minimum}
        max={field.maximum}
        step={field.isWhole ? 1 : 'any'}
        {...bound}
      />
    );
  }
  if (field.control === 'choice') {
    return (
      <select {...bound}>
        {[...new Set(['', ...field.choices])].map((choice) => (
          <option key={choice} value={choice}>
            {choice}
          </option>
        ))}
      </select>
    );
  }
  return <textarea className="mono" rows={2} spellCheck={false} {...bound} />;
}
