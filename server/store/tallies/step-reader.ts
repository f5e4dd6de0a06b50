import { TaskThread } from '../../lib/task-thread.js';
import type { ReaderAddress } from '../db/dialect.js';
import type { Session } from '../db/session.js';
import { rememberFacets } from './facet-bounds.js';
import { readStep, type Step } from './step.js';
import type { Question } from './worker.js';

const WORKER = new URL('./worker.js', import.meta.url);

/** Reads the aggregator's steps: in place, or on a thread, which is only a speed-up. */
export class StepReader {
  readonly #address: ReaderAddress;
  readonly #thread = new TaskThread<Question, Step>(WORKER, { heapMb: 512, idleMs: 60_000 });
  #facets = rememberFacets();
  #epoch = 0;

  constructor(address: ReaderAddress) {
    this.#address = address;
  }

  get hasThread(): boolean {
    return this.#thread.isRunning;
  }

  inPlace(session: Session, projectId: number, from: number): Promise<Step> {
    return readStep(session, projectId, from, this.#facets);
  }

  /** It sees only what is committed. Gives nothing if the thread failed. */
  async onThread(projectId: number, from: number): Promise<Step | undefined> {
    const outcome = await this.#thread.inTurn(() =>
      this.#thread.exchange({ address: this.#address, projectId, from, epoch: this.#epoch }),
    );
    return 'answer' in outcome ? outcome.answer : undefined;
  }

  /** For a step that was read, and perhaps not stored. */
  forget(): void {
    this.#facets = rememberFacets();
    this.#epoch += 1;
  }

  close(): Promise<void> {
    return this.#thread.close();
  }
}
