import { createContext, Script } from 'node:vm';

const LIMIT_MS = 50;
const MOST_ATTEMPTS = 3;
/** An ordinary match takes microseconds, and is not charged. */
const FREE_MS = 0.1;

/** Time that may be spent at once, and the share of passing time that refills it. */
export class Budget {
  readonly #capacityMs: number;
  readonly #share: number;
  #leftMs: number;
  #countedAt = performance.now();

  constructor(capacityMs: number, share: number) {
    this.#capacityMs = this.#leftMs = capacityMs;
    this.#share = share;
  }

  get isSpent(): boolean {
    const now = performance.now();
    this.#leftMs = Math.min(this.#capacityMs, this.#leftMs + (now - this.#countedAt) * this.#share);
    this.#countedAt = now;
    return this.#leftMs <= 0;
  }

  spend(ms: number): void {
    this.#leftMs -= ms;
  }
}

/** Many slow patterns must not add up to a stall either. */
const processBudget = new Budget(400, 0.2);

export const patternBudget = (): Budget => new Budget(2 * LIMIT_MS, 0.02);

// The context isolates nothing. It is there because only a script can be given a timeout.
const slot = { run: (): boolean => false };
const context = createContext(slot);
const script = new Script('run()');

/** Runs `match`, unless it has had its share of time. One that overruns is cut off midway. */
export function runLimited(budget: Budget, match: () => boolean): boolean | 'overran' | 'resting' {
  if (budget.isSpent || processBudget.isSpent) return 'resting';
  for (let attempt = 1; ; attempt += 1) {
    const before = process.cpuUsage();
    const { outcome, tookMs } = runOnce(match);
    const { user, system } = process.cpuUsage(before);
    const usedMs = Math.min(tookMs, (user + system) / 1000);
    for (const payer of [budget, processBudget]) payer.spend(Math.max(0, usedMs - FREE_MS));
    // The timeout is by the clock, so it also fires when a busy machine gave this process no turn.
    const wasStarved = outcome === 'overran' && usedMs < LIMIT_MS / 2;
    if (!wasStarved || attempt === MOST_ATTEMPTS) return outcome;
  }
}

function runOnce(match: () => boolean): { outcome: boolean | 'overran'; tookMs: number } {
  let tookMs = LIMIT_MS;
  slot.run = () => {
    const start = performance.now();
    const isMatch = match();
    tookMs = performance.now() - start;
    return isMatch;
  };
  try {
    const outcome = script.runInContext(context, { timeout: LIMIT_MS }) === true;
    return { outcome, tookMs };
  } catch {
    // Out of time, or out of stack for backtracking.
    return { outcome: 'overran', tookMs };
  }
}
