import { setImmediate } from 'node:timers/promises';
import { limitExceeded } from '../../lib/limits.js';
import type { Refusal } from '../../lib/refusal.js';

/** Most answers have fewer values, and are built at once. */
const VALUES_AT_ONCE = 5000;
export const VALUES_PER_TURN = 2000;
/** A query may select a small part of the errors that it reads. */
const READ_PER_ANSWERED = 3;

/** Bounds the size of one operation's answer, and has a large one built a little at a time. */
export class AnswerBudget {
  /** Resolves if the answer becomes too large. */
  readonly refused: Promise<Refusal>;
  /** What a field gives once that has happened. Throwing for each field would take seconds. */
  readonly never = new Promise<never>(() => undefined);
  isSpent = false;
  readonly #mostBytes: number;
  #refuse: (refusal: Refusal) => void = () => undefined;
  #bytes = 0;
  #bytesRead = 0;
  #valuesLeft = VALUES_AT_ONCE;
  #turn: Promise<void> | undefined;

  constructor(mostBytes: number) {
    this.#mostBytes = mostBytes;
    this.refused = new Promise((resolve) => (this.#refuse = resolve));
  }

  spend(bytes: number): void {
    if ((this.#bytes += bytes) > this.#mostBytes) this.#end('The answer would be too large');
  }

  /** For stored errors, as they are read. It throws, to stop the reading. */
  readonly noteRead = (bytes: number): void => {
    if ((this.#bytesRead += bytes) > READ_PER_ANSWERED * this.#mostBytes || this.isSpent)
      throw this.#end('The errors that the query reads are too large together');
  };

  /** What an object with so many fields waits for, if anything. */
  turnFor(values: number): Promise<void> | undefined {
    if ((this.#valuesLeft -= values) < 0) {
      this.#valuesLeft = VALUES_PER_TURN - values;
      this.#turn = Promise.resolve(this.#turn).then(() =>
        this.isSpent ? this.never : setImmediate(),
      );
    }
    return this.#turn;
  }

  #end(problem: string): Refusal {
    const advice = `${problem}: ask for smaller pages or fewer fields`;
    const refusal = limitExceeded('maxAnswerBytes', this.#mostBytes, advice);
    this.isSpent = true;
    this.#refuse(refusal);
    return refusal;
  }
}
