import { runWithin } from '../../lib/run-within.js';

const LIMIT_MS = 50;
const MOST_ATTEMPTS = 3;
/** An ordinary match takes microseconds, and is not charged. */
const FREE_MS = 0.1;

interface Clock {
  wallMs(): number;
  cpuMs(): number;
}

const MACHINE_CLOCK: Clock = {
  wallMs: () => performance.now(),
  cpuMs() {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },
};

/** Time that may be spent at once, and the share of passing time that refills it. */
class Budget {
  readonly #capacityMs: number;
  readonly #share: number;
  #leftMs: number;
  #countedAt = -Infinity;

  constructor(capacityMs: number, share: number) {
    this.#capacityMs = this.#leftMs = capacityMs;
    this.#share = share;
  }

  isSpentAt(now: number): boolean {
    this.#leftMs = Math.min(this.#capacityMs, this.#leftMs + (now - this.#countedAt) * this.#share);
    this.#countedAt = now;
    return this.#leftMs <= 0;
  }

  spend(ms: number): void {
    this.#leftMs -= ms;
  }
}

export const patternBudget = (): Budget => new Budget(2 * LIMIT_MS, 0.02);

export class TimeLimit {
  readonly #clock: Clock;
  /** Many slow patterns must not add up to a stall either. */
  readonly #common = new Budget(400, 0.2);

  constructor(clock = MACHINE_CLOCK) {
    this.#clock = clock;
  }

  /** Runs `match`, unless it has had its share of time. One that overruns is cut off midway. */
  run(budget: Budget, match: () => boolean): boolean | 'overran' | 'resting' {
    const payers = [budget, this.#common];
    const now = this.#clock.wallMs();
    if (payers.some((payer) => payer.isSpentAt(now))) return 'resting';
    for (let attempt = 1; ; attempt += 1) {
      const before = this.#clock.cpuMs();
      const { outcome, tookMs } = this.#runOnce(match);
      const usedMs = Math.min(tookMs, this.#clock.cpuMs() - before);
      for (const payer of payers) payer.spend(Math.max(0, usedMs - FREE_MS));
      // The timeout is by the clock, so it also fires when a busy machine gave this process no turn.
      const wasStarved = outcome === 'overran' && usedMs < LIMIT_MS / 2;
      if (!wasStarved || attempt === MOST_ATTEMPTS) return outcome;
    }
  }

  #runOnce(match: () => boolean): { outcome: boolean | 'overran'; tookMs: number } {
    let tookMs = LIMIT_MS;
    const timed = () => {
      const start = this.#clock.wallMs();
      const isMatch = match();
      tookMs = this.#clock.wallMs() - start;
      return isMatch;
    };
    try {
      const outcome = runWithin(LIMIT_MS, timed)?.result ?? 'overran';
      return { outcome, tookMs };
    } catch {
      // Out of stack for backtracking.
      return { outcome: 'overran', tookMs };
    }
  }
}
