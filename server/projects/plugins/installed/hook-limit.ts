import { runWithin } from '../../../lib/run-within.js';

const LIMIT_MS = 1000;
const MOST_OVERRUNS = 2;
const MINUTE_MS = 60_000;

/** Cuts off one hook of an installed plugin when it hangs, and rests it if it does so again. */
export class HookLimit {
  #overrunTimes: number[] = [];

  run<Result>(hook: () => Result): Result {
    const since = performance.now() - MINUTE_MS;
    this.#overrunTimes = this.#overrunTimes.filter((time) => time > since);
    if (this.#overrunTimes.length >= MOST_OVERRUNS)
      throw new Error(`It is resting, as it took over ${LIMIT_MS} ms twice within a minute.`);
    const done = runWithin(LIMIT_MS, hook);
    if (done) return done.result;
    this.#overrunTimes.push(performance.now());
    throw new Error(`It took more than ${LIMIT_MS} ms, and was stopped.`);
  }
}
