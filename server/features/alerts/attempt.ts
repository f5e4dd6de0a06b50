import type { Session } from '../../store/db/session.js';
import { isMailed } from '../../store/projects/webhooks.js';
import type { Attempt, AttemptResult } from '../../store/queues/deliveries.js';
import { mailDelivery } from './mail/mail-delivery.js';
import type { Smtp } from './mail/send-mail.js';
import { post, type Call, type Outcome } from './post.js';
import { signedHeaders } from './signature.js';

const TIMEOUT_MS = 10_000;
/** How long a delivery is one server's to send. If that server dies, another then takes it. */
export const LEASE_MS = 6 * TIMEOUT_MS;

/** The wait after each failed attempt: about a day in all. */
const BACKOFF_SECONDS = [5, 30, 120, 600, 1800, 3600, 10_800, 21_600, 43_200];
const LONGEST_RETRY_AFTER_MS = 3_600_000;
/** After a 429 that does not say for how long. */
const LONGEST_GUESSED_PAUSE_MS = 60_000;

export interface Sending extends Pick<Call, 'allowPrivate' | 'signal'> {
  database: Session;
  smtp: Smtp | undefined;
}

/** Sends a delivery, and says what is to become of it. */
export async function attempt(delivery: Attempt, sending: Sending): Promise<AttemptResult> {
  const { id, createdAt, body, attempts, webhook } = delivery;
  const { allowPrivate, signal } = sending;
  // The time keeps ids apart where one receiver serves several installations.
  const messageId = `msg_${createdAt.getTime()}_${id}`;
  const outcome = isMailed(webhook)
    ? await mailDelivery(delivery, messageId, sending)
    : await post({
        url: webhook.url,
        headers: signedHeaders(webhook.secret, messageId, body, new Date()),
        body,
        timeoutMs: TIMEOUT_MS,
        allowPrivate,
        signal,
      });
  if (signal.aborted && outcome.status === null) {
    const lastError = 'The server stopped during the call.';
    return { state: 'PENDING', nextAttemptAt: new Date(), lastStatus: null, lastError };
  }
  return resultOf(outcome, attempts, Date.now());
}

export function resultOf(outcome: Outcome, attempts: number, nowMs: number): AttemptResult {
  const { status: lastStatus, error: lastError, retryAfterMs = 0, isFinal, reached } = outcome;
  const ended = { lastStatus, lastError, nextAttemptAt: new Date(nowMs) };
  if (lastError === null) return { ...ended, state: 'DELIVERED', reached: [] };
  // Only an e-mail's outcome says whether it is final. In SMTP these two numbers mean other things.
  const httpStatus = isFinal === undefined ? lastStatus : null;
  if (httpStatus === 410) return { ...ended, state: 'FAILED', disablesWebhook: true };
  const backoff = isFinal ? undefined : BACKOFF_SECONDS[attempts - 1];
  // Jitter keeps the deliveries that failed together from coming back together.
  const backoffMs = (backoff ?? Infinity) * 1000 * (1 + Math.random() / 5);
  const askedMs = Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS);
  const pauseMs = askedMs || Math.min(backoffMs, LONGEST_GUESSED_PAUSE_MS);
  const failed = {
    ...ended,
    reached,
    pauseMs: httpStatus === 429 ? Math.ceil(pauseMs) : undefined,
  };
  if (backoff === undefined) return { ...failed, state: 'FAILED' };
  const nextAttemptAt = new Date(nowMs + Math.max(backoffMs, askedMs));
  return { ...failed, state: 'PENDING', nextAttemptAt };
}
