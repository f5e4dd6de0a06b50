import { notifyManager } from '@tanstack/react-query';
import { useSyncExternalStore } from 'react';
import { queryClient } from './query-client';
import { ApiError } from './request';

const cache = queryClient.getQueryCache();

// The cache also changes while other components render, when React takes no updates.
const subscribe = (listener: () => void) => cache.subscribe(notifyManager.batchCalls(listener));

function isBehind(): boolean {
  return cache
    .findAll({ type: 'active' })
    .some(({ state: { error } }) => error instanceof ApiError && error.isPassing);
}

/** Whether something on screen could not be read again, and so may be out of date. */
export function useIsBehind(): boolean {
  return useSyncExternalStore(subscribe, isBehind);
}
