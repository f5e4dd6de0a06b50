import { LONG_JSON } from '../../lib/long-json.js';
import { mapPaced } from '../../lib/pace.js';
import { Refusal } from '../../lib/refusal.js';
import { TaskThread } from '../../lib/task-thread.js';
import { decodeError } from '../../store/occurrences/occurrence-codec.js';
import { sizeOf, type Payload } from '../protocols/payload.js';
import type { Answer, Question } from './worker.js';

const WORKER = new URL('./worker.js', import.meta.url);

export function isLarge(payload: Payload): boolean {
  return sizeOf(payload) > LONG_JSON;
}

/** Parses and cleans large bodies on a thread of their own, so that they keep only each other waiting. */
export class LargeBodies {
  readonly #thread = new TaskThread<Question, Answer>(WORKER, {
    stepMs: 30_000,
    heapMb: 512,
    idleMs: 60_000,
  });

  async read(payload: Payload, receivedAt: Date) {
    const outcome = await this.#thread.inTurn(() => this.#thread.exchange({ payload, receivedAt }));
    if (!('answer' in outcome)) {
      const problem = `The body took too much ${outcome.isLate ? 'time' : 'memory'} to read`;
      throw new Refusal('LIMIT_EXCEEDED', `${problem}. Send smaller batches.`);
    }
    if ('refusal' in outcome.answer) {
      const { code, message, details } = outcome.answer.refusal;
      throw new Refusal(code, message, details);
    }
    const { receipt, errors } = outcome.answer;
    const decoded = await mapPaced(errors, ({ columns, trace }) =>
      decodeError(columns, trace?.content),
    );
    return { receipt, errors: decoded };
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}
