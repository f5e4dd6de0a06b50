import { useEffect, useRef, useState } from 'react';
import { useShortcuts } from '../../components/use-shortcuts';

const PAUSE_MS = 250;

export function SearchBox({ text, onSearch }: { text: string; onSearch: (text: string) => void }) {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  // What is typed and not yet in the address.
  const [draft, setDraft] = useState<string>();
  useShortcuts({ '/': () => input.current?.select() });
  useEffect(() => () => clearTimeout(timer.current), []);

  function type(typed: string): void {
    setDraft(typed);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      onSearch(typed);
      setDraft(undefined);
    }, PAUSE_MS);
  }

  return (
    <input
      ref={input}
      type="search"
      aria-label="Search"
      placeholder="Search titles, culprits and messages"
      value={draft ?? text}
      onChange={({ target }) => type(target.value)}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
    />
  );
}
