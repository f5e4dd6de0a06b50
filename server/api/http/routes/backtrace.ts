import type { IncomingMessage } from 'node:http';
import type { Payload } from '../../../ingest/protocols/payload.js';
import { Refusal } from '../../../lib/refusal.js';
import { DumpReceiver, type DumpServices } from '../dump-receiver.js';
import { decodeBody, readBody } from '../read-body.js';
import { isMultipart, readMultipart } from '../read-multipart.js';
import { sendJson, type Route } from '../route.js';
import { readOnce, type SdkGate } from '../sdk-gate.js';

const REPORT_PART = 'upload_file';
const BREADCRUMBS_PART = 'attachment_bt-breadcrumbs-0';

export function backtraceRoute(gate: SdkGate, services: DumpServices): Route {
  return {
    path: /^\/post\/?$/,
    async handle({ request, response, url }) {
      const key = url.searchParams.get('token') ?? undefined;
      const isDump = url.searchParams.get('format') === 'minidump';
      const read = readOnce(() => readReport(request, gate.maxBodyBytes));
      const sender = await gate.admit(key, isDump ? undefined : read).catch((error: unknown) => {
        // Clients take only 403 for a bad token.
        const isUnknown = error instanceof Refusal && error.code === 'UNAUTHENTICATED';
        throw isUnknown ? new Refusal('FORBIDDEN', error.message) : error;
      });
      const attributes = [...url.searchParams].filter(
        ([name]) => name !== 'format' && name !== 'token',
      );
      const receiveDump = () =>
        new DumpReceiver(services, sender, gate.maxDumpBytes).receive(request, attributes);
      const id = isDump
        ? await gate.countingFailure(sender, receiveDump)
        : (await gate.store(sender, read)).firstId;
      // An answer without JSON makes the Node client throw inside the application.
      sendJson(response, 200, { response: 'ok', _rxid: id ?? '' });
    },
  };
}

async function readReport(request: IncomingMessage, maxBytes: number): Promise<Payload> {
  if (!isMultipart(request)) {
    const text = decodeBody(request, await readBody(request, maxBytes));
    return { format: 'backtrace', text, breadcrumbs: undefined };
  }
  const parts = await readMultipart(request, maxBytes, (name) =>
    [REPORT_PART, BREADCRUMBS_PART].includes(name),
  );
  const [report, breadcrumbs] = [REPORT_PART, BREADCRUMBS_PART].map(
    (wanted) => parts.find(({ name }) => name === wanted)?.bytes,
  );
  if (!report) throw new Refusal('BAD_INPUT', `The form has no ${REPORT_PART} part.`);
  const text = decodeBody(request, report);
  return { format: 'backtrace', text, breadcrumbs: breadcrumbs?.toString() };
}
