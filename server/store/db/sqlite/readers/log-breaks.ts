import { statSync } from 'node:fs';
import { LOG_FILE_BYTES } from '../writer/write-ahead-log.js';

/**
 * SQLite starts its log over only at a moment when nothing reads it, and overlapping queries leave no
 * such moment. So when the log has outgrown its size, new queries wait for the others and a checkpoint.
 */
export class LogBreaks {
  readonly #logFile: string;
  readonly #checkpoint: () => Promise<void>;
  readonly #underWay = new Set<Promise<unknown>>();
  #break: Promise<void> | undefined;
  /** If another process holds the log, as a backup does, a break is of no use until it has grown more. */
  #bytesAtBreak = 0;

  constructor(file: string, checkpoint: () => Promise<void>) {
    this.#logFile = `${file}-wal`;
    this.#checkpoint = checkpoint;
  }

  async between<Result>(query: () => Promise<Result>): Promise<Result> {
    if (!this.#break && this.#isDue()) this.#break = this.#takeBreak();
    if (this.#break) await this.#break;
    const running = query();
    this.#underWay.add(running);
    return running.finally(() => this.#underWay.delete(running));
  }

  #isDue(): boolean {
    const bytes = statSync(this.#logFile, { throwIfNoEntry: false })?.size ?? 0;
    if (bytes <= LOG_FILE_BYTES) this.#bytesAtBreak = 0;
    if (bytes <= Math.max(LOG_FILE_BYTES, 1.25 * this.#bytesAtBreak)) return false;
    this.#bytesAtBreak = bytes;
    return true;
  }

  async #takeBreak(): Promise<void> {
    await Promise.allSettled(this.#underWay);
    // The next write reports what is wrong, and reading may still work.
    await this.#checkpoint().catch(() => undefined);
    this.#break = undefined;
  }
}
