import { Refusal } from '../lib/refusal.js';

/** In all projects. Each may hold as much as is still free, so one alone gets half. */
const MOST_WAITING = 40_000;

/** Bounds the errors that intake has taken and not yet answered for, wherever they wait. */
export class WaitingErrors {
  readonly #ofProject = new Map<number, number>();
  #total = 0;

  get total(): number {
    return this.#total;
  }

  async hold<Result>(projectId: number, errors: number, work: () => Promise<Result>) {
    if ((this.#ofProject.get(projectId) ?? 0) >= MOST_WAITING - this.#total) {
      const message = 'Too many errors are waiting to be stored. Send these again shortly.';
      throw new Refusal('UNAVAILABLE', message, { retryAfterSeconds: 1 });
    }
    this.#add(projectId, errors);
    try {
      return await work();
    } finally {
      this.#add(projectId, -errors);
    }
  }

  #add(projectId: number, errors: number): void {
    const held = (this.#ofProject.get(projectId) ?? 0) + errors;
    if (held > 0) this.#ofProject.set(projectId, held);
    else this.#ofProject.delete(projectId);
    this.#total += errors;
  }
}
