import { once } from 'node:events';
import { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { z } from 'zod';
import { truncate } from '../../../engine/event/text.js';
import { messageOf } from '../../../lib/refusal.js';
import type { Outcome } from '../post.js';
import { HIDDEN_PASSWORD } from '../shown-url.js';

const LONGEST_ERROR = 1000;

export interface Smtp {
  url: string;
  from: string;
}

export interface Mail {
  to: string[];
  subject: string;
  text: string;
  /** The left half of its Message-ID. */
  id: string;
  date: Date;
}

/** What nodemailer hangs on an error. */
const reply = z.object({ responseCode: z.number(), recipient: z.string().optional() });
const refusals = z.object({ rejectedErrors: z.array(z.unknown()).min(1) });

/** Sends one e-mail over a connection of its own. `reached` in the outcome lists who has it. */
export async function sendMail(
  smtp: Smtp,
  { to, id, ...content }: Mail,
  { timeoutMs, signal }: { timeoutMs: number; signal: AbortSignal },
): Promise<Outcome> {
  // Most servers send no mail, and need not load it.
  const { createTransport } = await import('nodemailer');
  // Nodemailer times each step, and cannot be told to stop. Owning its socket gives both.
  const socket = new Socket().on('error', () => undefined);
  const end = new AbortController();
  const deadline = setTimeout(() => end.abort(), timeoutMs);
  const stop = () => end.abort();
  signal.addEventListener('abort', stop);
  try {
    const cutOff = once(end.signal, 'abort').then(() => {
      throw new Error(`The mail server did not finish within ${timeoutMs / 1000} seconds.`);
    });
    const sending = createTransport({ url: smtp.url, socket }).sendMail({
      ...content,
      from: smtp.from,
      // As objects, so that no address is parsed into several.
      to: to.map((address) => ({ name: '', address })),
      messageId: `<${id}@${/@([\w.-]+)>?\s*$/.exec(smtp.from)?.[1] ?? 'sheaf.invalid'}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
    const sent = await Promise.race([sending, cutOff]);
    if (!sent.rejectedErrors?.length) return { status: 250, error: null };
    const accepted = new Set(sent.accepted.map((address) => address.toLowerCase()));
    const reached = to.filter((address) => accepted.has(address.toLowerCase()));
    return { ...failureOf(smtp, sent.rejectedErrors), reached };
  } catch (thrown) {
    return failureOf(smtp, refusals.safeParse(thrown).data?.rejectedErrors ?? [thrown]);
  } finally {
    clearTimeout(deadline);
    signal.removeEventListener('abort', stop);
    socket.destroy();
    // A look-up that ends after the deadline would connect it anew, and send the mail after all.
    socket.once('connect', () => socket.destroy());
  }
}

/** It is final only if every problem is a 5xx reply. */
function failureOf({ url }: Smtp, problems: unknown[]): Outcome {
  const replies = problems.map((problem) => reply.safeParse(problem).data);
  const messages = problems.map((problem, at) =>
    [replies[at]?.recipient, messageOf(problem)].filter(Boolean).join(': '),
  );
  const { password } = new URL(url);
  // A mail server may quote what it was sent.
  const error = [password, unescape(password)]
    .filter(Boolean)
    .reduce((text, secret) => text.replaceAll(secret, HIDDEN_PASSWORD), messages.join(' '));
  return {
    status: replies[0]?.responseCode ?? null,
    error: truncate(error, LONGEST_ERROR, '…'),
    isFinal: replies.every((one) => one && one.responseCode >= 500),
  };
}
