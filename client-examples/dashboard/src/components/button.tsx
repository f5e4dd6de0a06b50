import type { ComponentProps } from 'react';

interface Props extends ComponentProps<'button'> {
  variant?: 'plain' | 'primary' | 'quiet' | 'danger';
  /** Ignores clicks, but keeps the keyboard focus, which `disabled` would lose. */
  busy?: boolean;
}

export function Button({ variant = 'plain', busy, className = '', onClick, ...rest }: Props) {
  return (
    <button
      type="button"
      className={`button ${variant} ${className}`}
      aria-disabled={busy || undefined}
      // The second click of a double click was aimed at whatever took the first.
      onClick={(event) => (busy || event.detail > 1 ? event.preventDefault() : onClick?.(event))}
      {...rest}
    />
  );
}
