import { useEffect, useRef, useState, useSyncExternalStore } from 'react';

function onScroll(listener: () => void) {
  addEventListener('scroll', listener, { passive: true });
  return () => removeEventListener('scroll', listener);
}

/** Whether someone is pointing at, tabbing through or scrolled down the element with `handlers`. */
export function useAttention() {
  const [isPointedAt, setPointedAt] = useState(false);
  const [hasFocus, setHasFocus] = useState(false);
  const isScrolled = useSyncExternalStore(onScroll, () => scrollY > 0);
  const ref = useRef<HTMLDivElement>(null);
  // A row that is removed while it has the focus sends no blur.
  useEffect(() => {
    if (hasFocus && !ref.current?.contains(document.activeElement)) setHasFocus(false);
  });
  return {
    hasAttention: isPointedAt || hasFocus || isScrolled,
    hasFocus,
    handlers: {
      ref,
      onPointerMove: () => setPointedAt(true),
      onPointerEnter: () => setPointedAt(true),
      onPointerLeave: () => setPointedAt(false),
      onFocus: () => setHasFocus(true),
      onBlur: () => setHasFocus(false),
    },
  };
}
