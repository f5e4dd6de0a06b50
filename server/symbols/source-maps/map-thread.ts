import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PACKAGE_ROOT } from '../../package-root.js';
import { messageOf } from '../../refusal.js';
import { readArtifact } from '../../store/artifact-content.js';
import type { Session } from '../../store/session.js';
import type { Answer, Position, Question } from './protocol.js';

const WORKER_FILE = join(PACKAGE_ROOT, 'dist/server/symbols/source-maps/worker.js');
const LONGEST_TASK_MS = 120_000;
/** Then its memory is given back. */
const IDLE_MS = 600_000;

interface StoredMap {
  id: number;
  size: number;
}

/** Parses and searches maps in a worker thread, which starts on need and does one task at a time. */
export class MapThread {
  readonly #session: Session;
  readonly #closing = new AbortController();
  #worker: Worker | undefined;
  #idle: NodeJS.Timeout | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(session: Session) {
    this.#session = session;
  }

  ask(map: StoredMap, positions: Position[]): Promise<Answer> {
    const answer = this.#last.then(async () => {
      const question = { id: map.id, positions };
      const first = await this.#post(question);
      if (first.outcome !== 'unloaded') return first;
      const content = await this.#read(map);
      return this.#post({ ...question, content }, [content.buffer]);
    });
    this.#last = answer.catch(() => undefined);
    return answer;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#last;
    await this.#stop();
  }

  async #read(map: StoredMap): Promise<Uint8Array<ArrayBuffer>> {
    const content = new Uint8Array(map.size);
    let filled = 0;
    for await (const chunk of readArtifact(this.#session, map)) {
      content.set(chunk, filled);
      filled += chunk.length;
    }
    return content;
  }

  async #post(question: Question, moved: ArrayBuffer[] = []): Promise<Answer> {
    this.#closing.signal.throwIfAborted();
    clearTimeout(this.#idle);
    const worker = (this.#worker ??= new Worker(WORKER_FILE, {
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 1536 },
    }).on('error', () => void this.#stop()));
    const task = new AbortController();
    const giveUp = () => task.abort();
    const timer = setTimeout(giveUp, LONGEST_TASK_MS);
    this.#closing.signal.addEventListener('abort', giveUp);
    try {
      worker.postMessage(question, moved);
      const [answer] = await once(worker, 'message', { signal: task.signal });
      return answer as Answer;
    } catch (error) {
      await this.#stop();
      this.#closing.signal.throwIfAborted();
      const problem = task.signal.aborted ? 'it takes too long to read' : messageOf(error);
      return { outcome: 'broken', problem };
    } finally {
      clearTimeout(timer);
      this.#closing.signal.removeEventListener('abort', giveUp);
      this.#idle = setTimeout(() => void this.#stop(), IDLE_MS).unref();
    }
  }

  async #stop(): Promise<void> {
    clearTimeout(this.#idle);
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }
}
