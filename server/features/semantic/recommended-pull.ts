import type { Logger } from 'pino';
import { Poller } from '../../jobs/poller.js';
import { messageOf } from '../../lib/refusal.js';
import { describeProgress, hubAccess } from './hub.js';
import { lacksRecommended, RECOMMENDED_MODEL, type ModelConfig } from './model-folder.js';
import { pullModel, removeAbandonedPulls } from './pull-model.js';

/** The rest doubles with each failure, as each try may fetch the whole model. */
const FIRST_REST_MS = 10_000;
const LONGEST_REST_MS = 3600_000;
const DOWNLOADING = 'The recommended model is being downloaded';

/** Pulls the recommended model in the background, and tries again until it is there. */
export class RecommendedPull {
  readonly #config: ModelConfig;
  readonly #log: Logger;
  readonly #onPulled: () => void;
  readonly #poller: Poller;
  #status = `${DOWNLOADING}.`;
  #restMs = 0;

  constructor(config: ModelConfig, log: Logger, onPulled: () => void) {
    this.#config = config;
    this.#log = log;
    this.#onPulled = onPulled;
    this.#poller = new Poller({
      round: (stopping) => this.#pull(stopping),
      everyMs: 0,
      restMs: () => this.#restMs,
      isNeeded: () => lacksRecommended(config),
      log,
      warning: 'What an unfinished pull left cannot be removed',
    });
  }

  /** Starts the pull if it is needed. Until the model is there, it gives the reason why not. */
  demand(): string | undefined {
    this.#poller.start();
    return lacksRecommended(this.#config) ? this.#status : undefined;
  }

  close(): Promise<void> {
    return this.#poller.close();
  }

  async #pull(signal: AbortSignal): Promise<void> {
    const { dataDir } = this.#config;
    if (!lacksRecommended(this.#config)) return removeAbandonedPulls(dataDir);
    this.#status = `${DOWNLOADING}.`;
    this.#log.info({ model: RECOMMENDED_MODEL.name }, DOWNLOADING);
    try {
      await pullModel(dataDir, {
        ...RECOMMENDED_MODEL,
        ...hubAccess(),
        replaces: false,
        signal,
        onProgress: (progress) =>
          (this.#status = `${DOWNLOADING} (${describeProgress(progress)}).`),
      });
      this.#restMs = 0;
      this.#onPulled();
    } catch (error) {
      if (signal.aborted) return;
      this.#restMs = Math.min(this.#restMs * 2 || FIRST_REST_MS, LONGEST_REST_MS);
      const reason = messageOf(error);
      const retryAt = new Date(Date.now() + this.#restMs).toISOString();
      this.#status = `${reason}. It will be tried again at ${retryAt}.`;
      this.#log.warn({ reason, retryAt }, 'The recommended model was not downloaded');
    }
  }
}
