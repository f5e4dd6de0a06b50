import { performance } from 'node:perf_hooks';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Feed } from '../../features/live/feed.js';
import type { Intake } from '../../ingest/intake.js';
import { VERSION } from '../../lib/package-root.js';
import type { Database } from '../../store/db/database.js';
import { readQueueSizes } from '../../store/queues/queue-sizes.js';
import { IntakeCounts, type Total } from './intake-counts.js';
import type { Readiness } from './readiness.js';

const SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export interface Watched {
  database: Database;
  intake: Intake;
  feed: Feed;
  readiness: Readiness;
}

/** What this server has done since it started, for Prometheus. No label holds a sender's text. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #watched: Watched;
  readonly #ready = this.#gauge('sheaf_ready', '1 if the server can store.');
  readonly #queued = this.#gauge('sheaf_queued', 'Unfinished work of all servers.', ['queue']);
  readonly #size = this.#gauge('sheaf_database_bytes', 'The size of the database.');
  readonly #requests = this.#histogram('sheaf_http_request_seconds', 'Time to answer a request.', [
    'route',
    'status',
  ]);

  constructor(watched: Watched) {
    this.#watched = watched;
    this.#gauge('sheaf_build_info', 'Always 1.', ['version']).set({ version: VERSION }, 1);
    this.#watchIntake(watched.intake);
    this.#watchProcess();
    const writes = this.#histogram(
      'sheaf_transaction_seconds',
      'Time to write, waiting included.',
      ['outcome'],
    );
    watched.database.events.on('transaction', (seconds, outcome) =>
      writes.observe({ outcome }, seconds),
    );
    this.#read('sheaf_subscriptions', 'Open subscriptions.', () => watched.feed.subscribers);
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  watchBacklog(bytes: () => number): void {
    this.#read('sheaf_backlog_bytes', 'Bytes of requests that are not yet answered.', bytes);
  }

  countRequest(route: string, status: number, seconds: number): void {
    this.#requests.observe({ route, status }, seconds);
  }

  /** While the database is away, its own figures keep their last values. */
  async text(): Promise<string> {
    const { database, readiness } = this.#watched;
    const isReady = !(await readiness.check());
    this.#ready.set(Number(isReady));
    const sizes = isReady && (await readQueueSizes(database).catch(() => undefined));
    if (sizes) {
      const { bytes, ...queues } = sizes;
      this.#size.set(bytes);
      for (const [queue, size] of Object.entries(queues)) this.#queued.set({ queue }, size);
    }
    return this.#registry.metrics();
  }

  #watchIntake(intake: Intake): void {
    const counts = new IntakeCounts(intake);
    this.#readTotals(
      'sheaf_errors_total',
      'Errors, by what became of them.',
      ['project', 'outcome'],
      () => counts.errors(),
    );
    this.#readTotals('sheaf_groups_created_total', 'Groups that errors started.', ['project'], () =>
      counts.newGroups(),
    );
    this.#read('sheaf_waiting_errors', 'Errors that wait for a commit.', () => intake.waiting);
  }

  #watchProcess(): void {
    this.#read('process_resident_memory_bytes', 'Resident memory.', () =>
      process.memoryUsage.rss(),
    );
    this.#read('process_start_time_seconds', 'Since 1970.', () => performance.timeOrigin / 1000);
    this.#readTotal('process_cpu_seconds_total', 'Processor time of all threads.', () => {
      const { user, system } = process.cpuUsage();
      return (user + system) / 1e6;
    });
    this.#readTotal(
      'sheaf_event_loop_busy_seconds_total',
      'Time that the main thread worked.',
      () => performance.eventLoopUtilization().active / 1000,
    );
  }

  #gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name, help, labelNames, registers: [this.#registry] });
  }

  #histogram(name: string, help: string, labelNames: string[]): Histogram {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: [this.#registry] });
  }

  #read(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.#registry],
      collect: () => gauge.set(read()),
    });
  }

  #readTotal(name: string, help: string, read: () => number): void {
    this.#readTotals(name, help, [], () => [[{}, read()]]);
  }

  #readTotals(name: string, help: string, labelNames: string[], read: () => Total[]): void {
    const counter: Counter = new Counter({
      name,
      help,
      labelNames,
      registers: [this.#registry],
      collect() {
        counter.reset();
        for (const [labels, total] of read()) counter.inc(labels, total);
      },
    });
  }
}
