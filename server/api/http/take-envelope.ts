import type { IncomingMessage } from 'node:http';
import { textIn } from '../../ingest/protocols/loose.js';
import { readEnvelopeHeader } from '../../ingest/protocols/sentry/envelope.js';
import { readDumpEnvelope } from '../../ingest/protocols/sentry/errors.js';
import { Refusal } from '../../lib/refusal.js';
import type { Services } from '../graphql/context.js';
import { DumpReceiver } from './dump-receiver.js';
import { openEnvelope, siftEnvelope, type OpenEnvelope } from './read-envelope.js';
import type { Exchange } from './route.js';
import { readOnce, type SdkGate, type Sender } from './sdk-gate.js';
import { checked, sentryKeyOf } from './sentry-key.js';

/** Gives a function that stores an envelope's events, or queues its minidump, and gives the first id. */
export function envelopeTaker(gate: SdkGate, services: Services) {
  async function storeEnvelope({ projectId, outlast }: Sender, bytes: Buffer) {
    const payload = { format: 'sentry-envelope', bytes } as const;
    return (await services.intake.reportPayload(projectId, payload, outlast)).firstId;
  }

  async function takeItems(
    request: IncomingMessage,
    sender: Sender,
    envelope: Required<OpenEnvelope>,
  ) {
    const dumps = new DumpReceiver(services, sender, gate.maxDumpBytes);
    try {
      const { bytes, problem } = await gate.countingFailure(sender, () =>
        siftEnvelope(request, envelope, dumps, gate.maxBodyBytes),
      );
      if (!dumps.hasDump && !problem) return await storeEnvelope(sender, bytes);
      const id = await gate.countingFailure(sender, async () => {
        const about = readDumpEnvelope(bytes);
        if (!about && dumps.hasDump) await dumps.enqueue(undefined);
        if (!about || (!dumps.hasDump && about.hasOwnError)) return undefined;
        services.intake.drops.countAll(sender.projectId, about.clientDrops);
        // The event of a crash says nothing without its dump.
        return dumps.hasDump ? dumps.enqueue(about.event) : Promise.reject(problem);
      });
      return id ?? (await storeEnvelope(sender, bytes));
    } finally {
      await dumps.discard();
    }
  }

  return async function takeEnvelope(exchange: Exchange, number: string | undefined) {
    const { request } = exchange;
    const open = readOnce(() => openEnvelope(request, gate));
    let opened: OpenEnvelope | undefined;
    const read = async () => (opened = await open());
    try {
      // Through a tunnel, the only credential is the DSN inside the envelope.
      const key = sentryKeyOf(exchange) ?? keyInDsn(await read());
      const sender = checked(await gate.admit(key, read), number);
      const { bytes, rest } = await gate.countingFailure(sender, async () => {
        const envelope = await read();
        if ((keyInDsn(envelope) ?? key) === key) return envelope;
        throw new Refusal('BAD_INPUT', "The envelope's DSN has another key than the request.");
      });
      return await (rest
        ? takeItems(request, sender, { bytes, rest })
        : storeEnvelope(sender, bytes));
    } finally {
      await opened?.rest?.close();
    }
  };
}

function keyInDsn({ bytes }: OpenEnvelope): string | undefined {
  const dsn = textIn(readEnvelopeHeader(bytes).dsn);
  return (dsn && URL.parse(dsn)?.username) || undefined;
}
