import {
  keepPreviousData,
  useQuery as useCachedQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { request, type ApiError, type Operation } from './request';

export type Query<Data> = UseQueryResult<Data, ApiError>;

/** The `refetchInterval` for what others can change, and the feed does not announce. */
export const POLL_MS = 10_000;
const RETRY_MS = 3000;

interface Options {
  enabled?: boolean;
  /** Goes on showing the last answer while other variables load. */
  keepPrevious?: boolean;
  refetchInterval?: number | false;
}

/** A read that an outage fails is tried again for as long as it is on screen. */
export function useQuery<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  { keepPrevious, refetchInterval = false, ...options }: Options = {},
): Query<Data> {
  return useCachedQuery<Data, ApiError>({
    queryKey: [operation.toString(), variables],
    queryFn: ({ signal }) => request(operation, variables, { signal }),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    refetchInterval: ({ state }) => (state.error?.isPassing ? RETRY_MS : refetchInterval),
    ...options,
  });
}
