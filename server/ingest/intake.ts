import { EventEmitter } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Logger } from 'pino';
import type { Parsed } from '../artifacts/artifact-kind.js';
import type { Symbolicator } from '../artifacts/symbolicator.js';
import { cleanError } from '../engine/event/clean-error.js';
import type { ReportedError } from '../engine/event/error-event.js';
import type { ErrorInput } from '../engine/event/error-input.js';
import { parseError } from '../engine/stacks/parse-error.js';
import { LIMITS } from '../lib/limits.js';
import { mapLong } from '../lib/pace.js';
import { Refusal } from '../lib/refusal.js';
import type { Budgets } from '../projects/budgets.js';
import { UsageCounter } from '../projects/plugins/usage-counter.js';
import type { ProjectCascade, ProjectCascades } from '../projects/project-cascades.js';
import type { Database } from '../store/db/database.js';
import { tryOnce, type Outlast } from '../store/db/outage.js';
import { present } from '../store/db/session.js';
import { Committer } from './committer.js';
import { DropCounter } from './drop-counter.js';
import { fromCompact } from './keyed-error.js';
import { Keyer, type Keyed } from './keyer.js';
import { isLarge, LargeBodies } from './large-bodies/large-bodies.js';
import { readPayload, type Payload, type Receipt } from './protocols/payload.js';
import { RateLimiter, type RateDefaults } from './rate-limiter.js';
import type { Report } from './record-errors.js';
import { RequestBatches } from './request-batches.js';
import { SpanRepeats } from './span-repeats.js';
import { KeyingThreads } from './threads/keying-threads.js';
import { WaitingErrors } from './waiting-errors.js';

export const UNREADABLE = 'An error could not be read, or has no type, message or stack.';

/** The main thread keeps up with about this many, and each costs memory. */
const MOST_THREADS = 3;

interface Settings extends RateDefaults {
  intakeThreads?: number;
}

/** The one path that every error takes: clean, parse, map, key, commit. */
export class Intake {
  /** For errors that are turned away before they get here. */
  readonly drops: DropCounter;
  readonly rates: RateLimiter;
  readonly usage: UsageCounter;
  readonly threads: KeyingThreads;
  readonly events = new EventEmitter<{ recorded: [projectId: number, reports: Report[]] }>();
  readonly #cascades: ProjectCascades;
  readonly #symbolicator: Symbolicator;
  readonly #keyer: Keyer;
  readonly #committer: Committer;
  readonly #batches = new RequestBatches();
  readonly #largeBodies = new LargeBodies();
  readonly #waiting = new WaitingErrors();
  readonly #repeats = new SpanRepeats();
  #isClosed = false;
  #underWay = 0;
  #onDrained: (() => void) | undefined;

  constructor(
    database: Database,
    cascades: ProjectCascades,
    symbolicator: Symbolicator,
    budgets: Budgets,
    log: Logger,
    settings: Settings = {},
  ) {
    this.#cascades = cascades;
    this.#symbolicator = symbolicator;
    this.drops = new DropCounter(database, log);
    this.rates = new RateLimiter(database, settings);
    this.usage = new UsageCounter(database, log);
    this.#keyer = new Keyer(database, cascades, this.usage, log);
    this.#committer = new Committer(database, cascades, this.usage, budgets, log);
    const threads = settings.intakeThreads ?? Math.min(MOST_THREADS, availableParallelism() - 1);
    this.threads = new KeyingThreads(threads, (usages) => this.usage.add(usages), log);
  }

  /** The errors that it has admitted and not yet stored. */
  get waiting(): number {
    return this.#waiting.total;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Resolves once all the errors are on disk. If it rejects, the sender should keep them all. */
  report(projectId: number, inputs: ErrorInput[], outlast = tryOnce): Promise<Report[]> {
    const receivedAt = new Date();
    const clean = (input: ErrorInput, at: number) => cleanError(input, receivedAt, `errors[${at}]`);
    return this.#admit(projectId, inputs, outlast, async (some) =>
      this.#storeCleaned(projectId, await mapLong(some, clean), receivedAt),
    );
  }

  /** As `report`, for the body of an SDK's request. It refuses if none of its errors can be read. */
  async reportPayload(projectId: number, payload: Payload, outlast = tryOnce): Promise<Receipt> {
    if (isLarge(payload)) return this.#reportLarge(projectId, payload, outlast);
    const grouping = this.threads.suits(payload) ? this.#cascadeForThreads(projectId) : undefined;
    const receivedAt = new Date();
    const done =
      grouping && this.threads.count > 0
        ? await this.threads.key({ grouping, receivedAt, payload })
        : undefined;
    if (grouping && done) {
      const keyed = done.errors.map((error) => fromCompact(error, grouping.cascade));
      return this.#take(projectId, done.receipt, keyed, (kept) =>
        this.#admit(projectId, kept, outlast, (errors) =>
          this.#store({ grouping, errors }, receivedAt),
        ),
      );
    }

    await this.#batches.join();
    const { receipt, inputs } = this.#read(projectId, payload);
    if (receipt.leftOut) return this.#reportLarge(projectId, payload, outlast);
    if (grouping) this.threads.noteDemand(inputs.length);
    return this.#take(projectId, receipt, inputs, (kept) => this.report(projectId, kept, outlast));
  }

  /** For an error that was acknowledged earlier, so that no rate limit may refuse it now. */
  async reportAccepted(projectId: number, error: ReportedError, receivedAt: Date): Promise<Report> {
    const keyed = await this.#key(projectId, [{ error, event: parseError(error) }]);
    return present((await this.#store(keyed, receivedAt))[0]);
  }

  /** Waits for the errors that it has admitted, and writes the counts that it holds. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.threads.close();
    if (this.#underWay > 0) await new Promise<void>((resolve) => (this.#onDrained = resolve));
    await this.#largeBodies.close();
    await this.drops.flush();
    await this.usage.flush();
  }

  async #reportLarge(projectId: number, payload: Payload, outlast: Outlast): Promise<Receipt> {
    const receivedAt = new Date();
    const { receipt, errors } = await this.#largeBodies
      .read(payload, receivedAt)
      .catch((error: unknown) => {
        this.drops.countRefusal(projectId, error);
        throw error;
      });
    return this.#take(projectId, receipt, errors, (kept) =>
      this.#admit(projectId, kept, outlast, (some) =>
        this.#storeCleaned(projectId, some, receivedAt),
      ),
    );
  }

  async #storeCleaned(projectId: number, errors: ReportedError[], receivedAt: Date) {
    const parsed = await this.#symbolicator.symbolicateNew(projectId, errors);
    return this.#store(await this.#key(projectId, parsed), receivedAt);
  }

  /** A thread has only the built-in plugins, and no uploads. Over its limit, a project needs no keys. */
  #cascadeForThreads(projectId: number): ProjectCascade | undefined {
    const grouping = this.#cascades.peek(projectId);
    const isEnough =
      grouping?.recipe &&
      this.#symbolicator.isKnownToHaveNothing(projectId) &&
      !this.rates.isSpent(projectId);
    return isEnough ? grouping : undefined;
  }

  #read(projectId: number, payload: Payload): ReturnType<typeof readPayload> {
    try {
      return readPayload(payload);
    } catch (error) {
      this.drops.countRefusal(projectId, error);
      throw error;
    }
  }

  /** Counts what a body says is lost, and stores those of its errors that are no repeats. */
  async #take<Read>(
    projectId: number,
    receipt: Receipt,
    errors: Read[],
    store: (kept: Read[]) => Promise<unknown>,
  ): Promise<Receipt> {
    const { unreadable, leftOut = 0, clientDrops, passages } = receipt;
    this.drops.count(projectId, 'REFUSED', unreadable);
    this.drops.count(projectId, 'TOO_LARGE', leftOut);
    if (clientDrops) this.drops.countAll(projectId, clientDrops);
    if (errors.length === 0 && unreadable > 0) throw new Refusal('BAD_INPUT', UNREADABLE);
    const judged = passages && this.#repeats.judge(projectId, passages);
    try {
      await store(judged ? errors.filter((_, at) => !judged.areRepeats[at]) : errors);
      return receipt;
    } catch (error) {
      judged?.undo();
      throw error;
    }
  }

  /**
   * Counts the errors as dropped if they are over the limit, or if storing them fails. More than a
   * batch of them take several commits, so that they hold no lock for long.
   */
  async #admit<Read>(
    projectId: number,
    errors: Read[],
    outlast: Outlast,
    store: (some: Read[]) => Promise<Report[]>,
  ): Promise<Report[]> {
    const reports: Report[] = [];
    if (errors.length === 0) return reports;
    this.#underWay += 1;
    try {
      await outlast(() => this.rates.admit(projectId, errors.length));
      await this.#waiting.hold(projectId, errors.length, async () => {
        for (let start = 0; start < errors.length; start += LIMITS.batchSize) {
          const some = errors.slice(start, start + LIMITS.batchSize);
          reports.push(...(await outlast(() => store(some))));
        }
      });
      return reports;
    } catch (error) {
      this.drops.countRefusal(projectId, error, errors.length - reports.length);
      throw error;
    } finally {
      if ((this.#underWay -= 1) === 0) this.#onDrained?.();
    }
  }

  async #key(projectId: number, errors: Parsed[]): Promise<Keyed> {
    const grouping = this.#cascades.peek(projectId) ?? (await this.#cascades.cached(projectId));
    return this.#keyer.key(grouping, errors);
  }

  /** Plugins run outside the lock, and again in the rare case that settings changed meanwhile. */
  async #store({ grouping, errors }: Keyed, receivedAt: Date): Promise<Report[]> {
    const { projectId } = grouping;
    const reports = await this.#committer.commit({ projectId, grouping, errors, receivedAt });
    if (reports === 'outdated') {
      const parsed = errors.map((error) => error.whole());
      const again = await this.#keyer.key(await this.#cascades.current(projectId), parsed);
      return this.#store(again, receivedAt);
    }
    this.events.emit('recorded', projectId, reports);
    if (grouping.registered.size > 0) await this.#keyer.switchOffFailing(grouping);
    return reports;
  }
}
