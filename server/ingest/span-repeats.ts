import { LRUCache } from 'lru-cache';
import type { Passage } from './protocols/otlp/passages.js';

/** How an exception was seen: by a span itself, by a span inside that one, or in a log of its trace. */
type Sighting = 'own' | 'inner' | 'log';

/** A span is sent when it ends, and an exception does not take long to get out of the next. */
const REMEMBERED_MS = 300_000;

/**
 * OpenTelemetry records one exception on each span that it passes, and often in a log too. Those of
 * one request are joined as it is read. This knows those that come to this server in later requests.
 */
export class SpanRepeats {
  readonly #unpaired = new LRUCache<string, number>({ max: 100_000, ttl: REMEMBERED_MS });
  /** So that a request that is sent again is judged as it was the first time. */
  readonly #verdicts = new LRUCache<string, boolean>({ max: 100_000, ttl: REMEMBERED_MS });

  /** Says of each whether it is a repeat. If the others are not stored, `undo` lets their repeats be. */
  judge(
    projectId: number,
    passages: (Passage | undefined)[],
  ): { areRepeats: boolean[]; undo(): void } {
    const steps: (() => void)[] = [];

    const add = (name: string, count: number) =>
      this.#unpaired.set(name, (this.#unpaired.get(name) ?? 0) + count);

    /** A sighting explains one other, so an exception that is thrown twice counts twice. */
    const pair = (place: string, seen: Sighting, other: Sighting) => {
      const waiting = `${projectId} ${place} ${other} ${seen}`;
      const isPaired = (this.#unpaired.get(waiting) ?? 0) > 0;
      const [name, count] = isPaired
        ? [waiting, -1]
        : [`${projectId} ${place} ${seen} ${other}`, 1];
      add(name, count);
      steps.push(() => add(name, -count));
      return isPaired;
    };

    function isRepeat({ exception, spanIds, parentSpanId }: Passage): boolean {
      if (spanIds.length === 0) return pair(exception, 'log', 'own');
      const paired = spanIds.map((spanId) => pair(`${exception} ${spanId}`, 'own', 'inner'));
      if (parentSpanId && !spanIds.includes(parentSpanId))
        paired.push(pair(`${exception} ${parentSpanId}`, 'inner', 'own'));
      return paired.includes(true) || pair(exception, 'own', 'log');
    }

    const areRepeats = passages.map((passage) => {
      if (!passage) return false;
      const id = `${projectId} ${passage.id}`;
      const known = this.#verdicts.get(id);
      if (known !== undefined) return known;
      const verdict = isRepeat(passage);
      this.#verdicts.set(id, verdict);
      steps.push(() => this.#verdicts.delete(id));
      return verdict;
    });
    return { areRepeats, undo: () => steps.forEach((step) => step()) };
  }
}
