import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { messageOf } from '../../lib/refusal.js';
import { publicLookup, refusePrivateHost } from './guard.js';

export interface Call {
  url: string;
  headers: Record<string, string>;
  body: string;
  allowPrivate: boolean;
  timeoutMs: number;
  signal: AbortSignal;
}

export interface Outcome {
  status: number | null;
  /** Null if the receiver took it. */
  error: string | null;
  retryAfterMs?: number;
  /** Trying again would not help. */
  isFinal?: boolean;
  /** Of an e-mail that failed: the recipients who have it all the same. */
  reached?: string[];
}

/** Makes one call. It follows no redirect, and never reads the body of the answer. */
export async function post(call: Call): Promise<Outcome> {
  try {
    const { statusCode: status = 0, headers } = await answerTo(call);
    if (status >= 200 && status < 300) return { status, error: null };
    const note = status >= 300 && status < 400 ? ' Redirects are not followed.' : '';
    const error = `The receiver answered ${status}.${note}`;
    return { status, error, retryAfterMs: readRetryAfter(headers['retry-after']) };
  } catch (thrown) {
    // A name with several addresses fails with an error for each, and no message of its own.
    const cause: unknown = thrown instanceof AggregateError ? thrown.errors[0] : thrown;
    return { status: null, error: messageOf(cause) };
  }
}

function answerTo(call: Call): Promise<IncomingMessage> {
  const { headers, body, allowPrivate, timeoutMs, signal } = call;
  const url = new URL(call.url);
  if (!allowPrivate) refusePrivateHost(url);
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'user-agent': 'Sheaf', ...headers },
      // A pooled connection would skip the look-up, and so the check.
      agent: false,
      lookup: allowPrivate ? undefined : publicLookup,
      signal,
    });
    const deadline = setTimeout(() => {
      request.destroy(new Error(`There was no answer within ${timeoutMs / 1000} seconds.`));
    }, timeoutMs);
    request.on('error', reject).on('close', () => {
      clearTimeout(deadline);
      reject(new Error('The connection closed without an answer.'));
    });
    request.on('response', (response) => resolve(response.destroy()));
    request.end(body);
  });
}

function readRetryAfter(header = ''): number | undefined {
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return ms > 0 ? ms : undefined;
}
