let last: Promise<unknown> = Promise.resolve();

/** Runs a change once those before it have ended, so that keys act in the order they were pressed. */
export function inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
  const result = last.then(change);
  last = result.catch(() => undefined);
  return result;
}
