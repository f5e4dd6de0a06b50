import { QueryClient } from '@tanstack/react-query';
import { token } from '../session/token';
import { ApiError } from './request';

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      retry: (failures, error) =>
        failures < 2 && error instanceof ApiError && error.code === 'UNAVAILABLE',
      refetchOnWindowFocus: false,
      // A server on this machine is in reach even when the browser says that it is offline.
      networkMode: 'always',
    },
    mutations: { networkMode: 'always' },
  },
});

token.subscribe(() => queryClient.clear());

/** Reads again all that is on screen. */
export function refresh(): Promise<void> {
  return queryClient.invalidateQueries();
}
