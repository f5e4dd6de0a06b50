import { useEffect, useEffectEvent } from 'react';

/** Binds single keys, except while someone types or a dialog is open. */
export function useShortcuts(actions: Record<string, (() => void) | false | undefined>): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    // A key that is held down may move through the list, but must not resolve all of it.
    if (event.repeat && !/^(?:j|k|Arrow\w+)$/.test(event.key)) return;
    const isTyping =
      event.target instanceof Element &&
      event.target.matches('input:not([type=checkbox]), textarea, select');
    if (isTyping || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => onKey(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}
