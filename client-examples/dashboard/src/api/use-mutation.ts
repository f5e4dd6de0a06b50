import { useMutation as useTrackedMutation } from '@tanstack/react-query';
import { useRef } from 'react';
import { toastFailure } from '../components/toast';
import { refresh } from './query-client';
import { request, type ApiError, type Operation } from './request';

interface Options<Data> {
  onSuccess?: (data: Data) => void;
  /** Set it where the form shows `error` itself. Otherwise a failure is a toast. */
  showsError?: boolean;
}

/** After a success, every query on screen is read again. Until then, the same call is ignored. */
export function useMutation<Data, Variables>(
  operation: Operation<Data, Variables>,
  { onSuccess, showsError }: Options<Data> = {},
) {
  // `isPending` comes a moment after a call, too late for a second press of Enter.
  const underWay = useRef(new Set<string>());
  const mutation = useTrackedMutation<Data, ApiError, Variables>({
    mutationFn: (variables) => request(operation, variables),
    onSuccess(data) {
      onSuccess?.(data);
      return refresh();
    },
    onError: showsError ? undefined : toastFailure,
    onSettled: (_data, _error, variables) => underWay.current.delete(JSON.stringify(variables)),
  });
  function mutate(variables: Variables): void {
    const call = JSON.stringify(variables);
    if (underWay.current.has(call)) return;
    underWay.current.add(call);
    mutation.mutate(variables);
  }
  return { ...mutation, mutate };
}
