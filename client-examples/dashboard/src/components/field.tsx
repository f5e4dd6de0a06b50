import { cloneElement, useId, type HTMLAttributes, type ReactElement, type ReactNode } from 'react';

interface Props {
  label: string;
  hint?: ReactNode;
  error?: string | null;
  /** One input, select or textarea. */
  children: ReactElement<HTMLAttributes<HTMLElement>>;
}

export function Field({ label, hint, error, children }: Props) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {cloneElement(children, {
        id,
        'aria-describedby': `${id}-notes`,
        'aria-invalid': Boolean(error),
      })}
      <div id={`${id}-notes`}>
        {error && (
          <p role="alert" className="problem">
            {error}
          </p>
        )}
        {hint && <p className="muted small">{hint}</p>}
      </div>
    </div>
  );
}
