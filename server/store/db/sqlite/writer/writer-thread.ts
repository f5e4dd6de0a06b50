import { Thread } from '../../../../lib/thread.js';
import { resultOf, unopened, type Reply, type Setup } from '../protocol.js';
import { getsReply, isWhole, type Request } from './protocol.js';

const WORKER = new URL('./worker.js', import.meta.url);
/**
 * Most statements take less. Waiting for them on the event loop would hold the database's lock for
 * as long as the loop had other work.
 */
const LONGEST_SLEEP_MS = 3;

/** The thread that holds SQLite's write connection, so that requests are served during a commit. */
export class WriterThread {
  readonly #thread: Thread<Request[], Reply>;
  readonly #unsent: Request[] = [];

  constructor(file: string) {
    this.#thread = new Thread(WORKER, {
      setup: { file } satisfies Setup,
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
  }

  get hasEnded(): boolean {
    return this.#thread.hasEnded;
  }

  /** Requests are carried out in the order of these calls. */
  async ask(request: Request): Promise<unknown> {
    this.#unsent.push(request);
    if (!getsReply(request)) return undefined;
    const sleepMs = request.kind === 'commit' || isWhole(request) ? 0 : LONGEST_SLEEP_MS;
    let reply: Reply;
    try {
      reply = await this.#thread.ask(this.#unsent.splice(0), { sleepMs });
    } catch (error) {
      if (!this.hasEnded) throw error;
      reply = unopened(error);
    }
    return resultOf(reply);
  }

  async close(): Promise<void> {
    if (!this.hasEnded) await this.ask({ kind: 'close' });
    await this.#thread.stop();
  }
}
