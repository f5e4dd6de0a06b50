import { Refusal } from '../lib/refusal.js';

const PROBLEMS_SHOWN = 10;

/** For an upload of many maps, where a bad one must not lose the others. */
export class Outcomes {
  readonly #problems: string[] = [];
  #stored = 0;

  async of(title: string, store: () => Promise<unknown>): Promise<void> {
    try {
      await store();
      this.#stored += 1;
    } catch (error) {
      const isOfFile = error instanceof Refusal && error.code === 'BAD_INPUT';
      if (!isOfFile) throw error;
      this.#problems.push(`${title}: ${error.message}`);
    }
  }

  /** Gives the number of maps, or refuses unless there were some and all were stored. */
  check(ifNone: string): number {
    const [stored, failed] = [this.#stored, this.#problems.length];
    if (stored > 0 && failed === 0) return stored;
    const why = this.#problems.slice(0, PROBLEMS_SHOWN).join(' ') || ifNone;
    throw new Refusal('BAD_INPUT', `Stored ${stored} of ${stored + failed} maps. ${why}`);
  }
}
