import { pace } from '../../../lib/pace.js';
import type { Session } from '../../../store/db/session.js';
import { findIdBeforeLatest, listSearchTexts } from '../../../store/keys/searched-keys.js';
import { MOST_KEYS } from '../key-vectors.js';
import { digestOf, KEYS_PER_SEGMENT, Segment } from './segment.js';
import { WordIndex } from './word-index.js';

const REVIEW_EVERY_MS = 60_000;

/** Keeps an index of the words of a project's latest keys. Like a space, it is rebuilt, not stored. */
export class ProjectWords {
  readonly index = new WordIndex();
  readonly #session: Session;
  readonly #projectId: number;
  readonly #mostKeys: number;
  /** The segments before this id are closed. The one after it is read anew until it is full. */
  #closedTo?: number;
  #loading: Promise<void> = Promise.resolve();
  #reviewDueAt = Date.now() + REVIEW_EVERY_MS;

  constructor(session: Session, projectId: number, mostKeys = MOST_KEYS) {
    this.#session = session;
    this.#projectId = projectId;
    this.#mostKeys = mostKeys;
  }

  get size(): number {
    return this.index.size;
  }

  catchUp(signal: AbortSignal): Promise<void> {
    const load = () => this.#load(signal);
    return (this.#loading = this.#loading.then(load, load));
  }

  /**
   * Keys are deleted, retitled and scrubbed on any server, so now and then it reads them all again.
   * No search waits for this, since each checks what the index finds against the store.
   */
  async reviewIfDue(signal: AbortSignal): Promise<void> {
    if (Date.now() < this.#reviewDueAt) return;
    this.#reviewDueAt = Infinity;
    try {
      for (const [afterId, { keyIds }] of this.index.segments) {
        if (signal.aborted || afterId === this.#closedTo) return;
        await this.#read(afterId, keyIds.at(-1));
      }
    } finally {
      this.#reviewDueAt = Date.now() + REVIEW_EVERY_MS;
    }
  }

  async #load(signal: AbortSignal): Promise<void> {
    this.#closedTo ??= await findIdBeforeLatest(this.#session, this.#projectId, this.#mostKeys);
    while (!signal.aborted) {
      const keys = await this.#read(this.#closedTo);
      this.#forgetOldest();
      const last = keys[KEYS_PER_SEGMENT - 1];
      if (!last) return;
      this.#closedTo = last.id;
    }
  }

  /** Brings one segment up to date. With `lastId` it is a closed one. */
  async #read(afterId: number, lastId?: number) {
    const range = { afterId, lastId, take: KEYS_PER_SEGMENT };
    const keys = await listSearchTexts(this.#session, this.#projectId, range);
    const { index } = this;
    if (keys.length === 0) index.delete(afterId);
    else if (digestOf(keys) !== index.segments.get(afterId)?.digest) {
      const segment = await Segment.of(keys);
      // A closed one may have been forgotten meanwhile.
      if (lastId === undefined || index.segments.has(afterId)) index.set(afterId, segment);
    }
    await pace();
    return keys;
  }

  #forgetOldest(): void {
    for (const afterId of this.index.segments.keys())
      if (this.size > this.#mostKeys) this.index.delete(afterId);
  }
}
