import { useMutation as useTrackedMutation } from '@tanstack/react-query';
import { toastFailure } from '../components/toast';
import { refresh } from './query-client';
import { request, type ApiError, type Operation } from './request';

interface Options<Data> {
  onSuccess?: (data: Data) => void;
  /** Set it where the form shows `error` itself. Otherwise a failure is a toast. */
  showsError?: boolean;
}

/** After a success, every query on screen is read again. */
export function useMutation<Data, Variables>(
  operation: Operation<Data, Variables>,
  { onSuccess, showsError }: Options<Data> = {},
) {
  return useTrackedMutation<Data, ApiError, Variables>({
    mutationFn: (variables) => request(operation, variables),
    onSuccess(data) {
      onSuccess?.(data);
      void refresh();
    },
    onError: showsError ? undefined : toastFailure,
  });
}
