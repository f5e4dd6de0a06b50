import { useEffect, useEffectEvent, useLayoutEffect, useRef } from 'react';

/** The row that was opened, as the list's entry in the browser's history keeps it. */
interface Opened {
  openedRow?: { id: string; index: number };
}

/**
 * Moves the real focus between the rows' links, so that Enter and screen readers just work. After
 * Back it returns to the row that was opened, once the rows are `isCurrent`: the focus holds them.
 */
export function useRowFocus(ids: string[], isCurrent: boolean) {
  const body = useRef<HTMLTableSectionElement>(null);
  const lastFocused = useRef<{ row: Element; index: number }>(undefined);
  const rows = () => [...(body.current?.rows ?? [])];
  const focusedIndex = () => rows().findIndex((row) => row.contains(document.activeElement));

  function focus(index: number): void {
    rows()[Math.max(0, Math.min(index, ids.length - 1))]?.querySelector('a')?.focus();
  }

  // When the focused row is resolved away, the one that takes its place is next.
  useLayoutEffect(() => {
    const last = lastFocused.current;
    if (!last || last.row.isConnected) return;
    lastFocused.current = undefined;
    if (document.activeElement === document.body) focus(last.index);
  });

  const focusOpened = useEffectEvent(() => {
    const opened = (history.state as Opened | null)?.openedRow;
    if (!opened || document.activeElement !== document.body) return;
    focus(ids.includes(opened.id) ? ids.indexOf(opened.id) : opened.index);
  });
  useEffect(() => {
    if (isCurrent) focusOpened();
  }, [isCurrent]);

  function onClickCapture({ target }: { target: EventTarget }): void {
    const link = target instanceof Element ? target.closest('a') : null;
    const index = rows().findIndex((row) => row.contains(link));
    const id = ids[index];
    if (id) history.replaceState({ openedRow: { id, index } } satisfies Opened, '');
  }

  function onFocus(): void {
    const index = focusedIndex();
    const row = rows()[index];
    lastFocused.current = row && { row, index };
  }

  return {
    bodyProps: {
      ref: body,
      onClickCapture,
      onFocus,
      onBlur: () => (lastFocused.current = undefined),
    },
    focusedIndex,
    move: (step: number) => focus(focusedIndex() + step),
  };
}
