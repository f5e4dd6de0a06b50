import { useLayoutEffect, useRef } from 'react';

/** Moves the real focus between the rows' links, so that Enter and screen readers just work. */
export function useRowFocus(rowCount: number) {
  const body = useRef<HTMLTableSectionElement>(null);
  const lastFocused = useRef<{ row: Element; index: number }>(undefined);
  const rows = () => [...(body.current?.rows ?? [])];
  const focusedIndex = () => rows().findIndex((row) => row.contains(document.activeElement));

  function focus(index: number): void {
    rows()[Math.max(0, Math.min(index, rowCount - 1))]?.querySelector('a')?.focus();
  }

  // When the focused row is resolved away, the one that takes its place is next.
  useLayoutEffect(() => {
    const last = lastFocused.current;
    if (!last || last.row.isConnected) return;
    lastFocused.current = undefined;
    if (document.activeElement === document.body) focus(last.index);
  });

  function onFocus(): void {
    const index = focusedIndex();
    const row = rows()[index];
    lastFocused.current = row && { row, index };
  }

  return {
    bodyProps: { ref: body, onFocus, onBlur: () => (lastFocused.current = undefined) },
    focusedIndex,
    move: (step: number) => focus(focusedIndex() + step),
  };
}
