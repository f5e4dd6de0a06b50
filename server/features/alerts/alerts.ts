import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import type { Config } from '../../config.js';
import { pause } from '../../jobs/pause.js';
import { Poller } from '../../jobs/poller.js';
import { pruneWithheld } from '../../store/alerts/withheld.js';
import type { Database } from '../../store/db/database.js';
import {
  claimDelivery,
  listWebhooksDue,
  pruneDeliveries,
  recordAttempt,
} from '../../store/queues/deliveries.js';
import { attempt, LEASE_MS } from './attempt.js';
import { Collector } from './collector.js';
import { Composer } from './composer.js';
import { refusePrivateUrl } from './guard.js';
import type { Smtp } from './mail/send-mail.js';
import { TriggerChecker } from './triggers/check.js';

const POLL_MS = 500;
/** A flood of new groups costs ten rounds a second, however many commits it has. */
const REST_MS = 100;
/** A receiver that is down gets one call in this time, however many alerts wait for it. */
const PAUSE_AFTER_FAILURE_MS = 500;
/** Each has one call under way, so a slow receiver takes up one place and no more. */
const MOST_WEBHOOKS_AT_ONCE = 100;
/** Then a webhook gives up its place, and waits its turn again. */
const TURN_MS = 10_000;
const CLOSE_GRACE_MS = 1000;
const TRIGGER_POLL_MS = 2000;
/** However many rules there are, checking them takes a fifth of one reader's time at most. */
const REST_PER_CHECKING = 4;
const PRUNE_EVERY_MS = 3_600_000;
const KEEP_MS = 7 * 24 * 3_600_000;
const WARNING = 'Alerts could not be handled';

type AlertsConfig = Pick<Config, 'allowPrivateWebhooks' | 'publicUrl' | 'smtpUrl' | 'mailFrom'>;

/** Fills the queue of deliveries and works it off. Every server runs one, on the same queue. */
export class Alerts {
  readonly #database: Database;
  readonly #allowPrivate: boolean;
  readonly #smtp: Smtp | undefined;
  readonly #log: Logger;
  readonly #collector: Collector;
  readonly #turns = new Map<number, Promise<void>>();
  readonly #abort = new AbortController();
  readonly #poller: Poller;
  readonly #checks: Poller;
  readonly #pruner: Poller;
  #listeningUrl = '';

  constructor(database: Database, config: AlertsConfig, log: Logger) {
    const { publicUrl, smtpUrl, mailFrom } = config;
    this.#database = database;
    this.#allowPrivate = config.allowPrivateWebhooks;
    this.#smtp = smtpUrl && mailFrom ? { url: smtpUrl, from: mailFrom } : undefined;
    this.#log = log;
    // What reads errors keeps off the connections that intake needs.
    const readers = database.forReaders();
    const composer = new Composer(
      readers,
      ({ serverUrl }) => publicUrl ?? serverUrl ?? this.#listeningUrl,
    );
    this.#collector = new Collector(readers, composer, this.canMail);
    const checker = new TriggerChecker(readers, composer);
    this.#checks = new Poller({
      round: (stopping) => checker.checkDue(stopping),
      everyMs: TRIGGER_POLL_MS,
      restMs: (workedMs) => workedMs * REST_PER_CHECKING,
      log,
      warning: 'Thresholds and spikes could not be checked',
    });
    this.#poller = new Poller({
      round: (stopping) => this.#startTurns(stopping),
      everyMs: POLL_MS,
      restMs: () => REST_MS,
      wokenBy: { database, queue: 'alerts' },
      log,
      warning: WARNING,
    });
    this.#pruner = new Poller({
      async round() {
        await pruneDeliveries(database, new Date(Date.now() - KEEP_MS));
        await pruneWithheld(database);
      },
      everyMs: PRUNE_EVERY_MS,
      log,
      warning: 'Old deliveries could not be deleted',
    });
    setMaxListeners(2 * MOST_WEBHOOKS_AT_ONCE, this.#abort.signal, this.#poller.stopping);
  }

  get canMail(): boolean {
    return this.#smtp !== undefined;
  }

  /** Links lead to this address where no better one is known. */
  start(listeningUrl: string): void {
    this.#listeningUrl = listeningUrl;
    this.#poller.start();
    this.#checks.start();
    this.#pruner.start();
  }

  /** Refuses a URL that this server would not call. */
  async checkUrl(url: string): Promise<void> {
    if (!this.#allowPrivate) await refusePrivateUrl(new URL(url));
  }

  /** A call that is cut off stays in the queue. */
  async close(): Promise<void> {
    const deadline = setTimeout(() => this.#abort.abort(), CLOSE_GRACE_MS);
    const pollers = [this.#poller, this.#checks, this.#pruner];
    await Promise.all([...pollers.map((poller) => poller.close()), ...this.#turns.values()]);
    clearTimeout(deadline);
  }

  async #startTurns(stopping: AbortSignal): Promise<void> {
    await this.#collector.collect().catch(this.#warn);
    for (const id of await listWebhooksDue(this.#database)) {
      if (stopping.aborted || this.#turns.size >= MOST_WEBHOOKS_AT_ONCE) break;
      if (!this.#turns.has(id)) this.#turns.set(id, this.#takeTurn(id, stopping));
    }
  }

  async #takeTurn(webhookId: number, stopping: AbortSignal): Promise<void> {
    const wentWell = await this.#sendDue(webhookId, stopping).catch(this.#warn);
    if (!wentWell) await pause(PAUSE_AFTER_FAILURE_MS, stopping);
    this.#turns.delete(webhookId);
    // Its place is free, and a round may have passed it over meanwhile.
    this.#poller.wake();
  }

  /** Stops at the first failure, and then gives false. */
  async #sendDue(webhookId: number, stopping: AbortSignal): Promise<boolean> {
    const options = {
      database: this.#database,
      smtp: this.#smtp,
      allowPrivate: this.#allowPrivate,
      signal: this.#abort.signal,
    };
    const end = Date.now() + TURN_MS;
    while (!stopping.aborted && Date.now() < end) {
      const delivery = await claimDelivery(this.#database, webhookId, LEASE_MS);
      if (!delivery) break;
      const result = await attempt(delivery, options);
      await this.#database.write((session) => recordAttempt(session, delivery, result));
      const { state, lastError } = result;
      if (state === 'FAILED') this.#log.warn({ webhookId, lastError }, 'An alert was given up');
      if (state !== 'DELIVERED') return false;
    }
    return true;
  }

  readonly #warn = (err: unknown) => this.#log.warn({ err }, WARNING);
}
