import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { atMost } from '../../artifacts/artifacts.js';
import { SIZES } from '../../engine/event/sizes.js';
import { storableText, truncate } from '../../engine/event/text.js';
import type { DumpQueue } from '../../features/native/dumps/dump-queue.js';
import {
  eventField,
  isEventPart,
  readEventParts,
} from '../../features/native/dumps/sentry-event.js';
import type { Fields } from '../../ingest/protocols/loose.js';
import { eventIdOf } from '../../ingest/protocols/sentry/translate.js';
import { limitExceeded } from '../../lib/limits.js';
import { Refusal } from '../../lib/refusal.js';
import { writeDraft, type Bytes } from '../../store/artifacts/artifact-content.js';
import type { Database } from '../../store/db/database.js';
import { isOutage } from '../../store/db/outage.js';
import {
  deleteLooseFiles,
  enqueueDump,
  findProjectOfDump,
  LOOSE_FILE,
  type NewDumpFile,
} from '../../store/queues/dumps.js';
import { streamBody } from './read-body.js';
import { isMultipart, streamForm } from './read-multipart.js';
import type { Sender } from './sdk-gate.js';

/** As Breakpad names it, and as Backtrace does. */
const DUMP_PARTS = ['upload_file_minidump', 'upload_file'];
/** For all fields together. Those beyond it are left out, as a refusal would lose the dump. */
const FIELD_BYTES = 2 ** 20;

export interface DumpServices {
  database: Database;
  dumps: DumpQueue;
}

/** Streams one request's dump and attachments into the store. It keeps nothing that it does not queue. */
export class DumpReceiver {
  readonly #services: DumpServices;
  readonly #sender: Sender;
  readonly #maxBytes: number;
  readonly #files: NewDumpFile[] = [];

  constructor(services: DumpServices, sender: Sender, maxBytes: number) {
    this.#services = services;
    this.#sender = sender;
    this.#maxBytes = maxBytes;
  }

  get hasDump(): boolean {
    return this.#files.some(({ isAttachment, size }) => !isAttachment && size > 0);
  }

  /** Takes a form, or a bare dump, and gives the dump's id. */
  async receive(request: IncomingMessage, inQuery: [string, string][]): Promise<string> {
    if (request.method !== 'POST') throw new Refusal('BAD_INPUT', 'Send the dump with POST.');
    try {
      await this.#admit();
      const form = isMultipart(request) ? await this.#readForm(request) : undefined;
      if (!form) await this.#write('minidump.dmp', true, streamBody(request, this.#maxBytes));
      if (!this.hasDump)
        throw new Refusal(
          'BAD_INPUT',
          `Send the dump as the body, or as a file named ${DUMP_PARTS[0]}.`,
        );
      return await this.enqueue(form?.event, [...inQuery, ...(form?.fields ?? [])]);
    } catch (error) {
      const isTooLarge = error instanceof Refusal && error.details.limit === 'maxBodyBytes';
      throw isTooLarge ? this.#tooLarge() : error;
    } finally {
      await this.discard();
    }
  }

  /** Takes a dump that is one item of an envelope. */
  async take(name: string, content: Bytes): Promise<void> {
    await this.#admit();
    await this.#write(name, true, atMost(this.#maxBytes, content, this.#tooLarge()));
  }

  /** The dump gets the id of its event, so that one that is sent twice is stored once. */
  async enqueue(event: Fields | undefined, stated: [string, string][] = []): Promise<string> {
    const { database } = this.#services;
    const { projectId, outlast } = this.#sender;
    const fields = Object.fromEntries(event ? [...stated, eventField(event)] : stated);
    const sent = eventIdOf(event?.event_id) ?? '';
    let uuid = /^[\da-f]{32}$/.test(sent) ? sent : randomUUID();
    await outlast(() =>
      database.write(async (transaction) => {
        const holderId = await findProjectOfDump(transaction, uuid);
        if (holderId === projectId) return;
        if (holderId !== undefined) uuid = randomUUID();
        await enqueueDump(transaction, { projectId, uuid, fields }, this.#files);
      }),
    );
    return uuid;
  }

  /** Deletes the files that no dump holds. What an outage leaves behind is swept up later. */
  async discard(): Promise<void> {
    const { database } = this.#services;
    const ids = this.#files.splice(0).map(({ id }) => id);
    await deleteLooseFiles(database, ids).catch(() => undefined);
  }

  #admit(): Promise<void> {
    const { projectId, outlast } = this.#sender;
    return outlast(() => this.#services.dumps.admit(projectId));
  }

  #tooLarge(): Refusal {
    return limitExceeded('maxDumpBytes', this.#maxBytes, 'The upload is too large');
  }

  async #write(name: string, isDump: boolean, content: Bytes): Promise<void> {
    const { projectId, outlast } = this.#sender;
    const owner = { projectId, kind: LOOSE_FILE, uploadedBy: 'ingest key' };
    this.#files.push({
      ...(await writeDraft(this.#services.database, owner, content, outlast)),
      name: truncate(storableText(name), SIZES.label),
      isAttachment: !isDump || this.#files.some(({ isAttachment }) => !isAttachment),
    });
  }

  async #readForm(request: IncomingMessage) {
    const fields: [string, string][] = [];
    const eventParts = new Map<string, Buffer[]>();
    let room = FIELD_BYTES;
    let writing: Promise<unknown> = Promise.resolve();
    const limits = { maxBytes: this.#maxBytes, fieldSize: FIELD_BYTES };
    const parsing = streamForm(request, limits, (form) => {
      form.on('field', (name: string | undefined, value) => {
        if (!name || name.length + value.length > room) return;
        room -= name.length + value.length;
        fields.push([name, value]);
      });
      form.on('file', (name: string | undefined, file, info: { filename?: string }) => {
        // The form fails with the same error.
        file.on('error', () => undefined);
        const title = info.filename || name || 'attachment';
        const part = [name ?? '', title].find(isEventPart);
        if (part) {
          const pieces: Buffer[] = [];
          eventParts.set(part, pieces);
          file.on('data', (piece: Buffer) => (room -= piece.length) >= 0 && pieces.push(piece));
          return;
        }
        writing = writing.then(() => this.#write(title, DUMP_PARTS.includes(name ?? ''), file));
        writing.catch((error: Error) => form.destroy(error));
      });
    });
    // A fault of the store comes first: the form would pass it off as bad input.
    const [parsed] = await Promise.allSettled([parsing]);
    await writing.catch((error: unknown) => {
      if (parsed.status === 'fulfilled' || isOutage(error)) throw error;
    });
    await parsing;
    return { fields, event: readEventParts(eventParts) };
  }
}
