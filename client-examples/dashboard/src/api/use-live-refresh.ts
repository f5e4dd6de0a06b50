import { useEffect, useRef } from 'react';
import { queryClient } from './query-client';

const PAUSE_MS = 1000;

/**
 * Gives a function that reads these queries again. However often it is called, reads are a second
 * apart and never overlap, and a hidden tab makes none. `operations` must be a constant.
 */
export function useLiveRefresh(operations: { toString(): string }[]): () => void {
  const wake = useRef<() => void>(undefined);
  useEffect(() => {
    let isStale = false;
    let isReading = false;
    async function readWhileStale() {
      if (isReading) return;
      isReading = true;
      while (isStale && !document.hidden) {
        isStale = false;
        await Promise.all(
          operations.map((operation) =>
            queryClient.invalidateQueries({ queryKey: [operation.toString()] }),
          ),
        );
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      }
      isReading = false;
    }
    const read = () => void readWhileStale();
    wake.current = () => {
      isStale = true;
      read();
    };
    document.addEventListener('visibilitychange', read);
    return () => {
      isStale = false;
      document.removeEventListener('visibilitychange', read);
    };
  }, [operations]);
  return () => wake.current?.();
}
