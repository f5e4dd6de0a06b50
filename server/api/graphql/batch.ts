import { enforceLimit, type LIMITS } from '../../lib/limits.js';
import { AnswerBudget } from './answer-budget.js';

/** Counts an amount toward a limit, and refuses if that is passed. */
export type Spend = typeof enforceLimit;

/** Gives a `Spend` that adds up all of its amounts. */
export function runningTotals(): Spend {
  const totals = new Map<keyof typeof LIMITS, number>();
  return (limit, amount, problem) => {
    const total = (totals.get(limit) ?? 0) + amount;
    totals.set(limit, total);
    enforceLimit(limit, total, problem);
  };
}

/** The operations of one request. They share its limits, and run one after another. */
export class Batch {
  readonly answer: AnswerBudget;
  readonly #spend = runningTotals();
  #latest: Promise<unknown> = Promise.resolve();

  constructor(maxAnswerBytes: number) {
    this.answer = new AnswerBudget(maxAnswerBytes);
  }

  readonly spend: Spend = (limit, amount, problem) =>
    this.#spend(limit, amount, `${problem}. The operations of a batch count together`);

  /** Runs an operation once all that were given earlier have ended. */
  inTurn<Result>(operation: () => Result | PromiseLike<Result>): Promise<Result> {
    const result = this.#latest.then(operation);
    this.#latest = result.catch(() => undefined);
    return result;
  }
}
