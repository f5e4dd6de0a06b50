import { NATIVE_KIND } from '../../../artifacts/native-needs.js';
import { Refusal } from '../../../lib/refusal.js';
import { TaskThread, type ThreadLimits } from '../../../lib/task-thread.js';
import { readWhole, type StoredFile } from '../../../store/artifacts/artifact-content.js';
import { findByNames } from '../../../store/artifacts/artifacts.js';
import type { Session } from '../../../store/db/session.js';
import { filesOfDumps, type Dump } from '../../../store/queues/dumps.js';
import type { Call } from '../symbols/module-symbols.js';
import { BCD_FIELDS } from './bcd-fields.js';
import {
  type FromWorker,
  type Inspected,
  type Place,
  type Problem,
  type Result,
  type Task,
  type ToWorker,
  type Walked,
} from './protocol.js';

const WORKER = new URL('./worker.js', import.meta.url);

/**
 * Walks dumps and reads symbols in a worker thread, which starts on need and does one task at a time.
 * What is wrong with a file is a result. Only a fault of the store, or a shutdown, rejects.
 */
export class WalkThread {
  readonly #session: Session;
  readonly #maxDumpBytes: number;
  readonly #thread: TaskThread<ToWorker, FromWorker>;

  constructor(session: Session, maxDumpBytes: number, limits?: Partial<ThreadLimits>) {
    this.#session = session;
    this.#maxDumpBytes = maxDumpBytes;
    this.#thread = new TaskThread(WORKER, limits);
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

  /** The calls at each place, innermost first. It gives none at all if the symbols cannot be read. */
  async callsAt(places: Place[]): Promise<Call[][]> {
    const result = await this.#inTurn({ task: 'name', places }, 0);
    return Array.isArray(result) ? result : [];
  }

  close(): Promise<void> {
    return this.#thread.close();
  }

  #inTurn(task: Task, projectId: number) {
    return this.#thread.inTurn(() => this.#run(task, projectId));
  }

  async #run(task: Task, projectId: number): Promise<Result> {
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
    return said.result;
  }

  /** A file that was deleted meanwhile reads as an empty one. */
  async #read(file: StoredFile): Promise<Uint8Array<ArrayBuffer>> {
    try {
      return await readWhole(this.#session, file);
    } catch (error) {
      if (error instanceof Refusal && error.code === 'NOT_FOUND') return new Uint8Array(0);
      throw error;
    }
  }

  async #exchange(message: ToWorker, moved: ArrayBuffer[] = []): Promise<FromWorker> {
    const outcome = await this.#thread.exchange(message, moved);
    if ('answer' in outcome) return outcome.answer;
    const late = `It takes more than ${this.#thread.limits.stepMs / 1000} s to read.`;
    return { result: { problem: outcome.isLate ? late : outcome.failure } };
  }
}
