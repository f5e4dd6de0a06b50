import { useEffect, useId, useRef, useState } from 'react';
import { useShortcuts } from '../../components/use-shortcuts';
import { SearchHelp } from './search-help';

const PAUSE_MS = 250;

interface Props {
  text: string;
  /** Why the server will not search for `text`. */
  refusal: string | undefined;
  onSearch: (text: string) => void;
}

export function SearchBox({ text, refusal, onSearch }: Props) {
  const refusalId = useId();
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
    <div className="search-box">
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder="Search words, ids, e-mails, routes"
        aria-invalid={Boolean(refusal)}
        aria-describedby={refusal && refusalId}
        value={draft ?? text}
        onChange={({ target }) => type(target.value)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
      />
      <SearchHelp />
      {refusal && (
        <p id={refusalId} role="alert" className="problem">
          {refusal}
        </p>
      )}
    </div>
  );
}
