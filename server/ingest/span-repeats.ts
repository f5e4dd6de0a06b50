import { LRUCache } from 'lru-cache';
import type { Passage } from './protocols/otlp/passages.js';

/** How an exception was seen at a span: in its own record, in that of a span inside it, or in a log. */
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

  isRepeat(projectId: number, passage: Passage | undefined): boolean {
    if (!passage) return false;
    const id = `${projectId} ${passage.id}`;
    const verdict = this.#verdicts.get(id) ?? this.#judge(projectId, passage);
    this.#verdicts.set(id, verdict);
    return verdict;
  }

  #judge(projectId: number, { exception, isLog, spanIds, parentSpanId }: Passage): boolean {
    const pair = (spanId: string, seen: Sighting, other: Sighting) =>
      this.#pair(`${projectId} ${exception} ${spanId}`, seen, other);
    const paired = isLog
      ? spanIds.map((spanId) => pair(spanId, 'log', 'own'))
      : [
          ...spanIds.flatMap((spanId) => [
            pair(spanId, 'own', 'inner'),
            pair(spanId, 'own', 'log'),
          ]),
          parentSpanId !== undefined &&
            !spanIds.includes(parentSpanId) &&
            pair(parentSpanId, 'inner', 'own'),
        ];
    return paired.includes(true);
  }

  /** A sighting explains one other, so an exception that is thrown twice counts twice. */
  #pair(place: string, seen: Sighting, other: Sighting): boolean {
    const [waiting, own] = [`${place} ${other} ${seen}`, `${place} ${seen} ${other}`];
    const count = this.#unpaired.get(waiting) ?? 0;
    if (count > 0) this.#unpaired.set(waiting, count - 1);
    else this.#unpaired.set(own, (this.#unpaired.get(own) ?? 0) + 1);
    return count > 0;
  }
}
