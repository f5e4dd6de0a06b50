import { setTimeout } from 'node:timers/promises';
import { isRecord } from '../../engine/event/json.js';
import { Refusal } from '../../lib/refusal.js';

interface Outage {
  /** PostgreSQL's codes, SQLite's, Prisma's (P and four digits) and the socket's. */
  codes: RegExp;
  message: string;
  retryAfterSeconds: number;
  isOfDisk?: true;
}

const UNREACHABLE: Outage = {
  codes:
    /^(?:P10(?:01|02|17)|08...|57P0.|25P03|E(?:CONN\w+|PIPE|TIMEDOUT|(?:HOST|NET)UNREACH|NOTFOUND|AI_AGAIN))$/,
  message: 'The database cannot be reached. Try again shortly.',
  retryAfterSeconds: 5,
};

const OUTAGES: Outage[] = [
  {
    codes: /^(?:53100|SQLITE_FULL)$/,
    message: "The database's disk is full. Try again once it has room.",
    retryAfterSeconds: 30,
    isOfDisk: true,
  },
  {
    // A quota or a limit on file size is an I/O error to SQLite. A standby is read-only.
    codes: /^(?:58030|25006|SQLITE_(?:IOERR|READONLY|CANTOPEN)\w*)$/,
    message: "The database's disk is full, failing or read-only. Try again later.",
    retryAfterSeconds: 30,
    isOfDisk: true,
  },
  {
    codes: /^(?:P1008|P20(?:24|28|34|37)|53...|55P03|57014|40(?:001|P01)|SQLITE_BUSY\w*)$/,
    message: 'The database is too busy. Try again shortly.',
    retryAfterSeconds: 5,
  },
  UNREACHABLE,
];

/** The pg driver gives these no code. */
const LOST_CONNECTION =
  /Can't reach database|Connection terminated|closed the connection|encountered a connection error|timeout exceeded when trying to connect/;
/** Their messages quote the sender, whose errors may well be about a lost connection. */
const QUOTING = new Set<unknown>(['Refusal', 'GraphQLError']);

/** The codes of an error and of those that it wraps, the innermost and most exact first. */
export function codesOf(error: unknown): string[] {
  if (!isRecord(error)) return [];
  const { name, message, code, originalCode, cause, meta } = error;
  const isLost = !QUOTING.has(name) && LOST_CONNECTION.test(String(message));
  const inner = cause ?? (isRecord(meta) ? meta['driverAdapterError'] : undefined);
  const own = [originalCode, code, isLost && 'ECONNRESET'];
  return [...codesOf(inner), ...own.filter((one) => typeof one === 'string')];
}

function outageOf(error: unknown): Outage | undefined {
  return codesOf(error)
    .map((code) => OUTAGES.find(({ codes }) => codes.test(code)))
    .find(Boolean);
}

/** Whether the fault is the database's and not the work's, so that the same work may succeed later. */
export function isOutage(error: unknown): boolean {
  return outageOf(error) !== undefined;
}

export function isDiskOutage(error: unknown): boolean {
  return outageOf(error)?.isOfDisk ?? false;
}

/** Tells a client why the database failed, and when to try again. */
export function outageRefusal(cause: unknown): Refusal {
  const { message, retryAfterSeconds } = outageOf(cause) ?? {
    message: 'The database could not store this. Try again shortly.',
    retryAfterSeconds: 5,
  };
  return Object.assign(new Refusal('UNAVAILABLE', message, { retryAfterSeconds }), { cause });
}

/** Runs work that is safe to repeat. */
export type Outlast = <Result>(work: () => Promise<Result>) => Promise<Result>;

export const tryOnce: Outlast = (work) => work();

/** Tries the work again each second for as long as the database is away, and its caller will wait. */
export async function outlastOutage<Result>(
  work: () => Promise<Result>,
  end: AbortSignal | (() => boolean),
): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isOutage(error) || (typeof end === 'function' ? end() : end.aborted)) throw error;
      await setTimeout(1000, undefined, { ref: false });
    }
  }
}
