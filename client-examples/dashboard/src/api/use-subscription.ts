import { useEffect, useEffectEvent } from 'react';
import { refresh } from './query-client';
import type { Operation } from './request';
import { socket } from './socket';

const RESTART_MS = 3000;

/**
 * Null variables pause it. An operation that takes `$after` and selects `cursor` resumes with no
 * gap after a reconnect.
 */
export function useSubscription<Data, Variables extends object>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables> | null,
  onData: (data: Data) => void,
): void {
  const deliver = useEffectEvent(onData);
  const query = operation.toString();
  const variablesText = variables && JSON.stringify(variables);

  useEffect(() => {
    if (!variablesText) return undefined;
    // graphql-ws sends this very object again when it reconnects.
    const latest = JSON.parse(variablesText) as Record<string, unknown>;
    let isStopped = false;
    let restart: number | undefined;
    let unsubscribe = subscribe();

    function subscribe() {
      return socket().subscribe<Data>(
        { query, variables: latest },
        {
          next({ data }) {
            if (!data || isStopped) return;
            latest['after'] = cursorIn(data) ?? latest['after'];
            deliver(data);
          },
          error: startAfresh,
          complete: startAfresh,
        },
      );
    }

    // The cursor has expired or the token is revoked. Reading again mends one and shows the other.
    function startAfresh() {
      if (isStopped) return;
      restart = setTimeout(() => {
        delete latest['after'];
        unsubscribe = subscribe();
        void refresh();
      }, RESTART_MS);
    }

    return () => {
      isStopped = true;
      clearTimeout(restart);
      unsubscribe();
    };
  }, [query, variablesText]);
}

function cursorIn(data: object): unknown {
  const [item]: unknown[] = Object.values(data);
  return item && typeof item === 'object' && 'cursor' in item ? item.cursor : undefined;
}
