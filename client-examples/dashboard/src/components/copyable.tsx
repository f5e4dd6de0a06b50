import { useRef, useState } from 'react';
import { Button } from './button';
import './copyable.css';

/** Text that is meant to be pasted elsewhere. */
export function Copyable({ label, text }: { label: string; text: string }) {
  const block = useRef<HTMLPreElement>(null);
  const [outcome, setOutcome] = useState<{ text: string; word: string }>();

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, word: 'Copied' });
    } catch {
      // A page that is served over plain HTTP has no clipboard.
      if (block.current) getSelection()?.selectAllChildren(block.current);
      setOutcome({ text, word: 'Selected' });
    }
  }

  return (
    <div className="copyable" role="group" aria-label={label}>
      <pre ref={block}>{text}</pre>
      <Button
        variant="quiet"
        aria-live="polite"
        onClick={() => void copy()}
        onBlur={() => setOutcome(undefined)}
      >
        {outcome?.text === text ? outcome.word : 'Copy'}
      </Button>
    </div>
  );
}
