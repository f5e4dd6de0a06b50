import type { IncomingMessage } from 'node:http';
import type { Config } from '../../config.js';
import type { Intake } from '../../ingest/intake.js';
import type { Payload, Receipt } from '../../ingest/protocols/payload.js';
import { Refusal } from '../../lib/refusal.js';
import { isOutage, outlastOutage, type Outlast } from '../../store/db/outage.js';
import type { Authenticator } from '../access/authenticator.js';
import { secretIn } from '../access/credentials.js';
import { demand } from '../access/principal.js';

type Settings = Pick<Config, 'maxBodyBytes' | 'maxDumpBytes' | 'outageHoldSeconds'>;

/** A request whose key has been checked. */
export interface Sender {
  projectId: number;
  /** Most SDKs never send an error twice, so their requests wait out a short outage. */
  outlast: Outlast;
}

/** What the routes of all SDKs do before and after they read a body. */
export class SdkGate {
  readonly maxBodyBytes: number;
  readonly maxDumpBytes: number;
  readonly #holdMs: number;
  readonly #authenticator: Authenticator;
  readonly #intake: Intake;

  constructor(services: { authenticator: Authenticator; intake: Intake }, settings: Settings) {
    this.#authenticator = services.authenticator;
    this.#intake = services.intake;
    this.#holdMs = settings.outageHoldSeconds * 1000;
    this.maxBodyBytes = settings.maxBodyBytes;
    this.maxDumpBytes = settings.maxDumpBytes;
  }

  /**
   * SDKs name a project by its key, so a token for all projects will not do. In an outage `read` is
   * called before the key is known, since a client that stops waiting takes an unread body with it.
   */
  async admit(key: string | undefined, read?: () => Promise<unknown>): Promise<Sender> {
    const outlast = this.#startHold();
    const identify = () => this.#authenticator.identify(key);
    const principal = await identify().catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      // It is the caller who hears of a bad body.
      read?.().catch(() => undefined);
      return outlast(identify);
    });
    if (!principal) throw new Refusal('UNAUTHENTICATED', 'The ingest key is missing or unknown.');
    if (principal.projectId === null) {
      throw new Refusal('FORBIDDEN', "This token names no project. Use the project's ingest key.");
    }
    demand(principal, 'report', principal.projectId);
    return { projectId: principal.projectId, outlast };
  }

  /** Stores the errors of the body that `read` gives. */
  async store(sender: Sender, read: () => Promise<Payload>): Promise<Receipt> {
    const payload = await this.countingFailure(sender, read);
    return this.#intake.reportPayload(sender.projectId, payload, sender.outlast);
  }

  /** A body that cannot be taken counts as one dropped error. */
  async countingFailure<Result>(
    { projectId }: Sender,
    take: () => Promise<Result>,
  ): Promise<Result> {
    try {
      return await take();
    } catch (error) {
      this.#intake.drops.countRefusal(projectId, error);
      throw error;
    }
  }

  #startHold(): Outlast {
    const intake = this.#intake;
    let deadline: number | undefined;
    // The time runs from the first failure, as a large body may take long to arrive.
    const isOver = () =>
      intake.isClosed || performance.now() >= (deadline ??= performance.now() + this.#holdMs);
    return (work) => outlastOutage(work, isOver);
  }
}

/** A body can be read only once. */
export function readOnce<Body>(read: () => Promise<Body>): () => Promise<Body> {
  let reading: Promise<Body> | undefined;
  return () => (reading ??= read());
}

export function headerOf({ headers }: IncomingMessage, name: string): string | undefined {
  const value = headers[name];
  return typeof value === 'string' ? value.trim() || undefined : undefined;
}

/** A key alone, after `Bearer`, or as the user name of Basic authentication. */
export function keyInAuthorization(header: string | undefined): string | undefined {
  const basic = /^Basic +(\S+)/i.exec(header ?? '')?.[1];
  return basic ? Buffer.from(basic, 'base64').toString().split(':')[0] : secretIn(header);
}
