import { NATIVE_KIND, symbolsName } from '../../../artifacts/native-needs.js';
import { cleanError } from '../../../engine/event/clean-error.js';
import type { ReportedError } from '../../../engine/event/error-event.js';
import type { ErrorInput } from '../../../engine/event/error-input.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { storableText, truncate } from '../../../engine/event/text.js';
import { fieldsIn, withoutEmpty } from '../../../ingest/protocols/loose.js';
import type { Dump } from '../../../store/queues/dumps.js';
import { BCD_FIELDS } from './bcd-fields.js';
import { readFields } from './form-fields.js';
import type { Crash, Walked } from './protocol.js';

/** The error that a dump stands for. One that could not be read is an error too, so that it is seen. */
export function dumpError({ uuid, fields, receivedAt }: Dump, walked: Walked): ReportedError {
  const clean = (input: ErrorInput) =>
    cleanError(
      { ...input, id: uuid, causes: undefined, platform: 'native' },
      receivedAt,
      'The dump',
    );
  if ('problem' in walked) {
    const heading = { type: 'UnreadableMinidump', message: walked.problem, frames: undefined };
    return clean({ ...readFields(fields), ...heading });
  }
  const stated = readFields({ ...walked.annotations, ...fields });
  const heading = BCD_FIELDS.thread in fields ? tracedHeading(fields) : crashHeading(walked);
  const error = clean({
    ...stated,
    ...heading,
    level: stated.level ?? heading.level,
    messageTemplate: undefined,
    frames: walked.frames,
    timestamp: walked.time,
    tags: { ...walked.facts, ...stated.tags },
    metadata: { ...fieldsIn(stated.metadata), minidump: withoutEmpty(walked.details) },
  });
  // No sender may state how a frame was found, so cleaning drops that.
  error.frames &&= error.frames.map((frame, depth) => {
    const { trust, moduleOffset } = walked.frames[depth] ?? {};
    return { ...frame, trust, moduleOffset };
  });
  const needs = walked.modules.map(({ file, debugId, hasSymbols }) => ({
    kind: NATIVE_KIND,
    file: truncate(storableText(file), SIZES.name),
    names: [symbolsName(debugId)],
    isMet: hasSymbols,
  }));
  return needs.length > 0 ? { ...error, symbols: { needs } } : error;
}

/** Writers differ in what they say after the signal, so that stays out of the heading and the key. */
function crashHeading({ reason }: Crash): ErrorInput {
  const [type, ...codes] = reason?.split(/ \/ ?/) ?? [];
  const message = type?.startsWith('SIG') ? undefined : codes.join(' / ');
  return { type: type || 'Snapshot', message, level: reason ? 'fatal' : 'error' };
}

/** A signal handler passes one message for every crash, so there the stack has to count as well. */
function tracedHeading(fields: Record<string, string>): ErrorInput {
  const [message, signal] = [fields[BCD_FIELDS.message], fields[BCD_FIELDS.signal]];
  if (signal) return { type: signal, message, level: 'fatal' };
  if (!message) return { type: 'Snapshot', message };
  return { type: undefined, message, fingerprint: ['bcd', '{{ message }}'] };
}
