import { setTimeout } from 'node:timers/promises';
import { isRecord } from '../event/json.js';
import { Refusal } from '../refusal.js';

// Prisma's codes for a lost or busy database, PostgreSQL's for the same, and the socket's.
const OUTAGE_CODE =
  /^(?:P10(?:01|02|08|17)|P20(?:24|28|37)|08...|53...|57P0.|E(?:CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH|NOTFOUND|AI_AGAIN))$/;
const OUTAGE_MESSAGE =
  /Can't reach database|Connection terminated|closed the connection|connection error|timeout exceeded when trying to connect|the database system is|terminating connection/;

/** Whether the database was out of reach, so that the same work may succeed later. */
export function isOutage(error: unknown): boolean {
  if (!isRecord(error)) return false;
  return (
    OUTAGE_CODE.test(String(error['code'])) ||
    OUTAGE_MESSAGE.test(String(error['message'])) ||
    isOutage(error['cause'])
  );
}

export function outageRefusal(): Refusal {
  return new Refusal('UNAVAILABLE', 'The database cannot be reached. Try again shortly.', {
    retryAfterSeconds: 5,
  });
}

/** Tries the work again each second for as long as the database is away. */
export async function outlastOutage<Result>(
  work: () => Promise<Result>,
  signal: AbortSignal,
): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (signal.aborted || !isOutage(error)) throw error;
      await setTimeout(1000, undefined, { ref: false });
    }
  }
}
