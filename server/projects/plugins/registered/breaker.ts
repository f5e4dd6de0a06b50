import type { Answer } from '../../../engine/grouping/batch-plugin.js';

const FAILURES_IN_A_ROW = 20;
/** An overrun holds up its project, so a few are too many even among successes. */
const OVERRUNS_IN_A_MINUTE = 5;

/** Decides when a plugin has failed too often to be asked again. */
export class Breaker {
  /** Set once it has. */
  reason: string | undefined;
  /** Apart, or the successes of one hook would hide that the other always fails. */
  readonly #inARow = { shape: 0, key: 0 };
  #overrunTimes: number[] = [];

  note({ failure, overran, ms, isShaping }: Answer, now = performance.now()): void {
    // A batch that is cut off is one failure, however many errors it leaves unanswered.
    if (failure !== undefined && !overran && ms === undefined) return;
    const hook = isShaping ? 'shape' : 'key';
    this.#inARow[hook] = failure === undefined ? 0 : this.#inARow[hook] + 1;
    if (overran)
      this.#overrunTimes = [...this.#overrunTimes.filter((at) => at > now - 60_000), now];
    if (this.#overrunTimes.length >= OVERRUNS_IN_A_MINUTE)
      this.reason ??= `It passed its limits ${OVERRUNS_IN_A_MINUTE} times in a minute. The last time: ${failure}`;
    if (this.#inARow[hook] >= FAILURES_IN_A_ROW)
      this.reason ??= `It failed on ${FAILURES_IN_A_ROW} errors in a row. The last time: ${failure}`;
  }
}
