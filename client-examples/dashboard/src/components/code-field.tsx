import type { ReactNode } from 'react';
import { ApiError } from '../api';
import { Field } from './field';
import './code-field.css';

/** How much of a long line is shown on each side of a fault. */
const CONTEXT = 60;

interface Props {
  label: string;
  hint?: ReactNode;
  placeholder?: string;
  rows: number;
  value: string;
  onChange: (value: string) => void;
  /** If it names a line and a column, that place is marked. */
  error?: Error | null;
}

export function placeOf(error: unknown): { line: number; column: number } | undefined {
  const { line, column } =
    error instanceof ApiError ? error.extensions : ({} as ApiError['extensions']);
  return typeof line === 'number' && typeof column === 'number' ? { line, column } : undefined;
}

export function CodeField({ label, hint, error, onChange, ...textarea }: Props) {
  const place = placeOf(error);
  return (
    <div className="code-field">
      <Field label={label} hint={error ? undefined : hint} error={error?.message}>
        <textarea
          required
          spellCheck={false}
          autoCapitalize="off"
          autoCorrect="off"
          onChange={({ target }) => onChange(target.value)}
          {...textarea}
        />
      </Field>
      {place && <Fault source={textarea.value} {...place} />}
    </div>
  );
}

function Fault({ source, line, column }: { source: string; line: number; column: number }) {
  const text = source.split('\n')[line - 1] ?? '';
  const index = Math.min(Math.max(column - 1, 0), text.length);
  return (
    <pre>
      <span className="muted">{line} │ </span>
      {text.slice(Math.max(index - CONTEXT, 0), index)}
      <mark>{text[index] ?? ' '}</mark>
      {text.slice(index + 1, index + CONTEXT)}
    </pre>
  );
}
