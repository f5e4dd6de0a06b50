import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PACKAGE_ROOT } from '../package-root.js';
import { messageOf, Refusal } from '../refusal.js';
import { readArtifact } from '../store/artifact-content.js';
import { findByNames } from '../store/artifacts.js';
import { filesOfDumps, type Dump } from '../store/dumps.js';
import type { Session } from '../store/session.js';
import { BCD_FIELDS } from './bcd-fields.js';
import {
  NATIVE_KIND,
  type FromWorker,
  type Inspected,
  type Problem,
  type StoredFile,
  type Task,
  type ToWorker,
  type Walked,
} from './protocol.js';

const WORKER_FILE = join(PACKAGE_ROOT, 'dist/server/native/worker.js');
const LIMITS = { stepMs: 120_000, heapMb: 1536 };
/** Then its memory is given back. */
const IDLE_MS = 600_000;

/**
 * Walks dumps and reads symbols in a worker thread, which starts on need and does one task at a time.
 * What is wrong with a file is a result. Only a fault of the store, or a shutdown, rejects.
 */
export class WalkThread {
  readonly #session: Session;
  readonly #maxDumpBytes: number;
  readonly #limits: typeof LIMITS;
  readonly #closing = new AbortController();
  #worker: Worker | undefined;
  #idle: NodeJS.Timeout | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(session: Session, maxDumpBytes: number, limits = LIMITS) {
    this.#session = session;
    this.#maxDumpBytes = maxDumpBytes;
    this.#limits = limits;
  }

  async walk({ id, projectId, fields }: Dump): Promise<Walked> {
    const [file] = await filesOfDumps(this.#session, [id]);
    if (!file) return { problem: 'The dump has been deleted.' };
    const threadId = Number(fields[BCD_FIELDS.thread]) || undefined;
    const task: Task = { task: 'walk', file, threadId, maxBytes: this.#maxDumpBytes };
    return (await this.#inTurn(task, projectId)) as Walked;
  }

  async inspect({ id, size }: StoredFile): Promise<Inspected | Problem> {
    return (await this.#inTurn({ task: 'inspect', file: { id, size } }, 0)) as Inspected | Problem;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#last;
    this.#discardWorker();
  }

  #inTurn(task: Task, projectId: number) {
    const result = this.#last.then(() => this.#run(task, projectId));
    this.#last = result.catch(() => this.#discardWorker());
    return result;
  }

  async #run(task: Task, projectId: number): Promise<Walked | Inspected> {
    clearTimeout(this.#idle);
    let said = await this.#exchange(task);
    while (!('result' in said)) {
      if ('find' in said) {
        const answer = await findByNames(this.#session, projectId, NATIVE_KIND, said.find);
        said = await this.#exchange({ answer });
      } else {
        const answer = await this.#read(said.read);
        said = await this.#exchange({ answer }, [answer.buffer]);
      }
    }
    this.#idle = setTimeout(() => this.#discardWorker(), IDLE_MS).unref();
    return said.result;
  }

  /** A file that was deleted meanwhile reads as an empty one. */
  async #read(file: StoredFile): Promise<Uint8Array<ArrayBuffer>> {
    const bytes = new Uint8Array(file.size);
    let offset = 0;
    try {
      for await (const chunk of readArtifact(this.#session, file))
        bytes.set(chunk, (offset += chunk.length) - chunk.length);
      return bytes;
    } catch (error) {
      if (error instanceof Refusal && error.code === 'NOT_FOUND') return new Uint8Array(0);
      throw error;
    }
  }

  async #exchange(message: ToWorker, moved: ArrayBuffer[] = []): Promise<FromWorker> {
    const { stepMs, heapMb } = this.#limits;
    const closing = this.#closing.signal;
    closing.throwIfAborted();
    const resourceLimits = { maxOldGenerationSizeMb: heapMb };
    this.#worker ??= new Worker(WORKER_FILE, { execArgv: [], resourceLimits }).on('error', () =>
      this.#discardWorker(),
    );
    const step = new AbortController();
    const abandon = () => step.abort();
    const deadline = setTimeout(abandon, stepMs);
    closing.addEventListener('abort', abandon);
    try {
      this.#worker.postMessage(message, moved);
      return (await once(this.#worker, 'message', step))[0] as FromWorker;
    } catch (error) {
      this.#discardWorker();
      closing.throwIfAborted();
      const late = `It takes more than ${stepMs / 1000} s to read.`;
      return { result: { problem: step.signal.aborted ? late : messageOf(error) } };
    } finally {
      closing.removeEventListener('abort', abandon);
      clearTimeout(deadline);
    }
  }

  #discardWorker(): void {
    clearTimeout(this.#idle);
    void this.#worker?.terminate();
    this.#worker = undefined;
  }
}
