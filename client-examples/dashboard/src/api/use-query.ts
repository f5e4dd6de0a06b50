import {
  keepPreviousData,
  useQuery as useCachedQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { request, type ApiError, type Operation } from './request';

export type Query<Data> = UseQueryResult<Data, ApiError>;

interface Options {
  enabled?: boolean;
  /** Goes on showing the last answer while other variables load. */
  keepPrevious?: boolean;
  refetchInterval?: number | false;
}

export function useQuery<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  { keepPrevious, ...options }: Options = {},
): Query<Data> {
  return useCachedQuery<Data, ApiError>({
    queryKey: [operation.toString(), variables],
    queryFn: ({ signal }) => request(operation, variables, { signal }),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    ...options,
  });
}
