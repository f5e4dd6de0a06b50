import { useMutation } from '@tanstack/react-query';
import { refresh } from '../api';
import { toastFailure } from '../components';

/** Runs one step of triage at a time, and is pending until the screen shows its effect. */
export function useAction({ showsError = false } = {}) {
  const { mutate, isPending, error } = useMutation<void, Error, () => Promise<void>>({
    mutationFn: (action) => action(),
    onSuccess: refresh,
    onError: showsError ? undefined : toastFailure,
  });
  function run(action: () => Promise<void>): void {
    if (!isPending) mutate(action);
  }
  return { run, isPending, error };
}
