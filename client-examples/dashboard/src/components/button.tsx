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
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    />
  );
}
