import { findAddresses } from '../../../store/alerts/assignees.js';
import type { Session } from '../../../store/db/session.js';
import { reachedBy, type Attempt } from '../../../store/queues/deliveries.js';
import type { Alert } from '../alert.js';
import type { Outcome } from '../post.js';
import { mailText } from './mail-text.js';
import { recipientsOf } from './recipients.js';
import { sendMail, type Smtp } from './send-mail.js';

/** A mail server may take its time to greet and to scan. It must be less than a delivery's lease. */
const TIMEOUT_MS = 30_000;

export const NO_SMTP =
  'This server cannot send e-mail. The operator can set SHEAF_SMTP_URL and SHEAF_MAIL_FROM.';

/** Mails a delivery to those who should get it now, and have not yet. */
export async function mailDelivery(
  delivery: Attempt,
  id: string,
  { database, smtp, signal }: { database: Session; smtp: Smtp | undefined; signal: AbortSignal },
): Promise<Outcome> {
  if (!smtp) return { status: null, error: NO_SMTP, isFinal: true };
  const { projectId, personId, webhook, body, createdAt } = delivery;
  const recipients =
    personId === null
      ? recipientsOf(webhook.url)
      : [...(await findAddresses(database, projectId, [personId])).values()];
  if (recipients.length === 0) {
    const error = 'The assignee no longer has an e-mail address and a role in the project.';
    return { status: null, error, isFinal: true };
  }
  const reached = reachedBy(delivery);
  const to = recipients.filter((address) => !reached.includes(address));
  if (to.length === 0) return { status: null, error: null };
  // The composer wrote it.
  const content = mailText(JSON.parse(body) as Alert, personId !== null);
  const mail = { ...content, to, id, date: createdAt };
  const outcome = await sendMail(smtp, mail, { timeoutMs: TIMEOUT_MS, signal });
  return { ...outcome, reached: [...reached, ...(outcome.reached ?? [])] };
}
