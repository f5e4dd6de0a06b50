import type { IncomingMessage } from 'node:http';
import type { Intake } from '../../ingest/intake.js';
import type { Payload, Receipt } from '../../ingest/protocols/payload.js';
import { Refusal } from '../../lib/refusal.js';
import { secretIn, type Authenticator } from '../access/authenticator.js';
import { demand } from '../access/principal.js';

/** What the routes of all SDKs do before and after they read a body. */
export class SdkGate {
  readonly maxBodyBytes: number;
  readonly #authenticator: Authenticator;
  readonly #intake: Intake;

  constructor(services: { authenticator: Authenticator; intake: Intake }, maxBodyBytes: number) {
    this.#authenticator = services.authenticator;
    this.#intake = services.intake;
    this.maxBodyBytes = maxBodyBytes;
  }

  /** SDKs name a project by its key, so a token for all projects will not do. */
  async projectOf(key: string | undefined): Promise<number> {
    const principal = await this.#authenticator.identify(key);
    if (!principal) throw new Refusal('UNAUTHENTICATED', 'The ingest key is missing or unknown.');
    if (principal.projectId === null) {
      throw new Refusal('FORBIDDEN', "This token names no project. Use the project's ingest key.");
    }
    demand(principal, 'report', principal.projectId);
    return principal.projectId;
  }

  /** Stores the errors of the body that `read` gives. One that cannot be read counts as a dropped error. */
  async store(projectId: number, read: () => Promise<Payload>): Promise<Receipt> {
    let payload: Payload;
    try {
      payload = await read();
    } catch (error) {
      this.#intake.drops.countRefusal(projectId, error);
      throw error;
    }
    return this.#intake.reportPayload(projectId, payload);
  }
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
