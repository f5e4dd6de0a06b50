import { useEffect, useState } from 'react';

const PAUSE_MS = 400;

/** The value as it was when the typing last paused. A preview reads thousands of errors. */
export function useSettled<Value>(value: Value): { settled: Value; isTyping: boolean } {
  const [settled, setSettled] = useState(value);
  const isTyping = JSON.stringify(value) !== JSON.stringify(settled);
  useEffect(() => {
    if (!isTyping) return undefined;
    const timer = setTimeout(() => setSettled(value), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [isTyping, value]);
  return { settled, isTyping };
}
