import { useEffect, useRef } from 'react';
import { queryClient } from './query-client';

const PAUSE_MS = 1000;
/** A read that scans a large project must leave the server most of its time for intake. */
const PAUSE_PER_READING_MS = 5;
const LONGEST_PAUSE_MS = 30_000;

/**
 * Gives a function that reads these queries again. However often it is called, reads are a second
 * apart or more and never overlap, and a hidden tab makes none. `operations` must be a constant.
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
        const started = performance.now();
        const reads = await Promise.allSettled(
          operations.map((operation) =>
            queryClient.invalidateQueries(
              { queryKey: [operation.toString()] },
              { throwOnError: true },
            ),
          ),
        );
        const earned = Math.min(
          (performance.now() - started) * PAUSE_PER_READING_MS,
          LONGEST_PAUSE_MS,
        );
        // The time that an outage took says nothing of what a read costs.
        const hasFailed = reads.some(({ status }) => status === 'rejected');
        const pause = hasFailed ? PAUSE_MS : Math.max(PAUSE_MS, earned);
        await new Promise((resolve) => setTimeout(resolve, pause));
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
