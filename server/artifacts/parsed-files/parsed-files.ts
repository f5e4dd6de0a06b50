import { LRUCache } from 'lru-cache';
import { Refusal } from '../../lib/refusal.js';
import { TaskThread } from '../../lib/task-thread.js';
import { readWhole, type StoredFile } from '../../store/artifacts/artifact-content.js';
import type { Identity } from '../../store/artifacts/artifacts.js';
import type { Session } from '../../store/db/session.js';
import { knownAnswers } from '../known-answers.js';
import type { Answer, Question } from './protocol.js';

const BROKEN_FOR_MS = 60_000;

/** Parses and searches one kind of upload in a worker thread, which starts on need and does one task at a time. */
export class ParsedFiles<Place, Found> {
  readonly #session: Session;
  readonly #thread: TaskThread<Question<Place>, Answer<Found>>;
  readonly #known = knownAnswers<Found>();
  readonly #broken = new LRUCache<number, true>({ max: 1000, ttl: BROKEN_FOR_MS });

  /** The worker calls `serveParsed`. */
  constructor(session: Session, worker: URL) {
    this.#session = session;
    this.#thread = new TaskThread(worker);
  }

  /** `noun` names the kind in a refusal. */
  async inspect(file: StoredFile, noun: string): Promise<Identity> {
    const answer = await this.#ask(file, []);
    if (answer.outcome === 'found') return answer.identity;
    const problem = answer.outcome === 'broken' ? answer.problem : 'it could not be loaded';
    throw new Refusal('BAD_INPUT', `This is not a usable ${noun}: ${problem}.`);
  }

  /** One for each place, or none at all if the file cannot be read. */
  async lookUp(file: StoredFile, places: Place[]): Promise<Found[]> {
    const question = `${file.id} ${JSON.stringify(places)}`;
    const known = this.#known.get(question);
    if (known || this.#broken.has(file.id)) return known ?? [];
    const answer = await this.#ask(file, places).catch((error: unknown) => {
      // It was deleted meanwhile.
      if (error instanceof Refusal && error.code === 'NOT_FOUND') return undefined;
      throw error;
    });
    if (answer?.outcome !== 'found') {
      this.#broken.set(file.id, true);
      return [];
    }
    this.#known.set(question, answer.found);
    return answer.found;
  }

  close(): Promise<void> {
    return this.#thread.close();
  }

  #ask(file: StoredFile, places: Place[]): Promise<Answer<Found>> {
    return this.#thread.inTurn(async () => {
      const question = { id: file.id, places };
      const first = await this.#post(question);
      if (first.outcome !== 'unloaded') return first;
      const content = await readWhole(this.#session, file);
      return this.#post({ ...question, content }, [content.buffer]);
    });
  }

  async #post(question: Question<Place>, moved: ArrayBuffer[] = []): Promise<Answer<Found>> {
    const outcome = await this.#thread.exchange(question, moved);
    if ('answer' in outcome) return outcome.answer;
    const problem = outcome.isLate ? 'it takes too long to read' : outcome.failure;
    return { outcome: 'broken', problem };
  }
}
