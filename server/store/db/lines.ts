import { isOutage } from './outage.js';

interface Line {
  running: number;
  waiting: { admit: () => void; refuse: (outage: unknown) => void }[];
}

/** Has work wait its turn without a connection. Each line, such as a project's, lets in a few at a time. */
export class Lines {
  readonly #mostRunning: number;
  readonly #lines = new Map<number | string, Line>();

  constructor(mostRunning: number) {
    this.#mostRunning = mostRunning;
  }

  async run<Result>(name: number | string, work: () => Promise<Result>): Promise<Result> {
    const line = this.#lines.get(name) ?? { running: 0, waiting: [] };
    this.#lines.set(name, line);
    if (line.running < this.#mostRunning) line.running += 1;
    else await new Promise<void>((admit, refuse) => line.waiting.push({ admit, refuse }));
    try {
      return await work();
    } catch (error) {
      // Each would otherwise wait out a timeout of its own, one after another.
      if (isOutage(error)) for (const { refuse } of line.waiting.splice(0)) refuse(error);
      throw error;
    } finally {
      const next = line.waiting.shift();
      if (next) next.admit();
      else if (--line.running === 0) this.#lines.delete(name);
    }
  }
}
