import { useMutation } from '@tanstack/react-query';
import { useRef } from 'react';
import { refresh } from '../api';
import { inTurn } from '../api/in-turn';
import { toastFailure } from '../components';

type Action = () => Promise<unknown>;

/** Runs one step of triage at a time, and is pending until the screen shows its effect. */
export function useAction({ showsError = false } = {}) {
  // `isPending` comes a moment after a call, too late for a second press of Enter.
  const underWay = useRef<{ name: string }[]>([]);
  const { mutate, isPending, error } = useMutation<
    unknown,
    Error,
    { name: string; action: Action }
  >({
    mutationFn: ({ action }) => inTurn(action),
    onSuccess: refresh,
    onError: showsError ? undefined : toastFailure,
    onSettled(_result, _error, step) {
      underWay.current = underWay.current.filter((other) => other !== step);
    },
  });

  /** For keys, which show no sign of being busy: only a repeat of the step before is ignored. */
  function queue(name: string, action: Action): boolean {
    if (underWay.current.at(-1)?.name === name) return false;
    const step = { name, action };
    underWay.current.push(step);
    mutate(step);
    return true;
  }

  return {
    /** For buttons that are `busy` while it is pending. They are ignored until then. */
    run: (action: Action) => void queue('', action),
    queue,
    isUnderWay: () => underWay.current.length > 0,
    isPending,
    error,
  };
}
