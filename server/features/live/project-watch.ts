import type { Logger } from 'pino';
import { Poller } from '../../jobs/poller.js';
import type { Session } from '../../store/db/session.js';
import { listProjectIds } from '../../store/projects/projects.js';

const CHECK_MS = 1000;

type Listener = (projectIds: number[]) => void;

/** Lists the projects once a second for all who follow every project, so that they find new ones. */
export class ProjectWatch {
  readonly #listeners = new Set<Listener>();
  readonly #poller: Poller;

  constructor(session: Session, log: Logger) {
    this.#poller = new Poller({
      round: async () => {
        const ids = await listProjectIds(session);
        for (const listener of this.#listeners) listener(ids);
      },
      everyMs: CHECK_MS,
      isNeeded: () => this.#listeners.size > 0,
      log,
      warning: 'The projects could not be listed for subscribers',
    });
  }

  /** Gives the function that ends the watch. */
  watch(listener: Listener): () => void {
    this.#listeners.add(listener);
    this.#poller.start(CHECK_MS);
    return () => void this.#listeners.delete(listener);
  }

  close(): Promise<void> {
    return this.#poller.close();
  }
}
