import { EventEmitter } from 'node:events';
import type { Append, AppendOutcome } from './append.js';
import type { Driver } from './dialect.js';
import { Lines } from './lines.js';
import type { Piece } from './piece.js';
import { appendToFeed, lockProject, type ProjectWork } from './project-transaction.js';
import { Session, type Queue } from './session.js';

/** Every commit of one server, and the news of it. */
export class Writes {
  /** Tells of this server's commits. Those of other servers are found by polling and by hints. */
  readonly events = new EventEmitter<{
    /** An `append` has only added errors to keys that there were. */
    commit: [projectId: number, kind: 'append' | 'transaction'];
    transaction: [seconds: number, outcome: 'committed' | 'failed'];
    failure: [error: unknown];
  }>();
  /** Tells of each commit of this server's that added to a queue. */
  readonly queues = new EventEmitter<Record<Queue, []>>();
  readonly #driver: Driver;
  /**
   * So one locked project cannot take all connections. One of its writers has the lock. One waits at
   * the database, whose timeout then ends the wait of all behind it.
   */
  readonly #turns = new Lines(2);

  constructor(driver: Driver) {
    this.#driver = driver;
  }

  unlocked<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.#observed(() => this.#transaction(work));
  }

  async locked<Result>(projectId: number, work: ProjectWork<Result>): Promise<Result> {
    const { result, isInFeed } = await this.#observed(() =>
      this.#turns.run(projectId, () =>
        this.#transaction(async (session, onLocked) => {
          const transaction = await lockProject(session, projectId);
          onLocked?.();
          const result = await work(transaction);
          await appendToFeed(transaction);
          return { result, isInFeed: transaction.changes.length > 0 };
        }, projectId),
      ),
    );
    if (isInFeed) this.#announce(projectId, 'transaction');
    return result;
  }

  async append(appends: Append[], awaitedId?: number): Promise<AppendOutcome[]> {
    const append = () => this.#driver.append(appends, awaitedId);
    const outcomes = await this.#observed(() =>
      awaitedId === undefined ? append() : this.#turns.run(awaitedId, append),
    );
    const changed = appends.filter((_append, at) => Array.isArray(outcomes[at]));
    for (const id of new Set(changed.map(({ projectId }) => projectId)))
      this.#announce(id, 'append');
    return outcomes;
  }

  /** Gives false, and writes nothing, if its premise no longer holds. */
  piece(piece: Piece): Promise<boolean> {
    return this.#observed(() => this.#turns.run(piece.projectId, () => this.#driver.piece(piece)));
  }

  #announce(projectId: number, kind: 'append' | 'transaction'): void {
    this.#driver.hints?.send(projectId);
    this.events.emit('commit', projectId, kind);
  }

  async #transaction<Result>(
    work: (session: Session, onLocked?: () => void) => Promise<Result>,
    projectId?: number,
  ): Promise<Result> {
    const queued = new Set<Queue>();
    const result = await this.#driver.transaction(
      (connection, onLocked) =>
        work(new Session(connection, this.#driver.dialect, queued), onLocked),
      projectId,
    );
    for (const queue of queued) this.queues.emit(queue);
    return result;
  }

  async #observed<Result>(write: () => Promise<Result>): Promise<Result> {
    const started = performance.now();
    let outcome: 'committed' | 'failed' = 'committed';
    try {
      return await write();
    } catch (error) {
      outcome = 'failed';
      this.events.emit('failure', error);
      throw error;
    } finally {
      this.events.emit('transaction', (performance.now() - started) / 1000, outcome);
    }
  }
}
