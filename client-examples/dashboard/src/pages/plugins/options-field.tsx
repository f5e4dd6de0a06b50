import { Field } from '../../components';
import { parseJson } from './option-fields';

export const optionsIn = (text: string) => (text.trim() ? parseJson('Options', text) : undefined);

/** For a version that is not in force, and so has no form. */
export function OptionsField({
  text,
  onChange,
}: {
  text: string;
  onChange: (text: string) => void;
}) {
  return (
    <Field
      label="Options"
      hint="As JSON. Those that are set already stay, if this version has them. Null restores a default."
    >
      <input
        className="mono"
        placeholder="{}"
        value={text}
        onChange={({ target }) => onChange(target.value)}
      />
    </Field>
  );
}
