import { Field } from '../../components';
import type { RuleFormat } from '../../generated/graphql';
import { FORMATS } from './formats';

interface Props {
  value: RuleFormat | undefined;
  onChange: (format: RuleFormat | undefined) => void;
  /** What choosing none means, where that is allowed. */
  none?: string;
}

const isFormat = (value: string): value is RuleFormat => value in FORMATS;

export function FormatField({ value, onChange, none }: Props) {
  return (
    <Field label="Format">
      <select
        value={value ?? ''}
        onChange={({ target }) => onChange(isFormat(target.value) ? target.value : undefined)}
      >
        {none && <option value="">{none}</option>}
        {Object.entries(FORMATS).map(([format, { label }]) => (
          <option key={format} value={format}>
            {label}
          </option>
        ))}
      </select>
    </Field>
  );
}
