import { createHash } from 'node:crypto';
import { Refusal } from '../../lib/refusal.js';
import { scrubAddress, scrubProse } from '../secrets/scrub.js';
import { USUAL_NAMES } from '../secrets/secret-names.js';
import { scrubUrls } from '../secrets/urls.js';
import { secretsIn, withoutSecrets } from '../secrets/variables.js';
import { cleanBreadcrumbs } from './clean-breadcrumbs.js';
import { cleanMetadata, cleanTags } from './clean-context.js';
import { cleanFrames } from './clean-frames.js';
import { cleanVariables, variablesSent } from './clean-variables.js';
import type { ReportedError, ReportedException } from './error-event.js';
import type { ErrorInput } from './error-input.js';
import { isRecord } from './json.js';
import { readLevel, type Level } from './level.js';
import { SIZES } from './sizes.js';
import { storableText, truncate, truncateMiddle } from './text.js';
import { readTimestamp } from './timestamp.js';
import { Trimmer } from './trimmer.js';

// A device with an unset clock says 1970 or 1980, and one in the wrong zone is under a day ahead.
const EARLIEST_TIME = Date.UTC(1990, 0, 1);
const MOST_CLOCK_LEAD_MS = 25 * 3_600_000;

/**
 * Makes an error safe to store: within its sizes, scrubbed, and alike in both databases. Only an
 * error that says nothing is refused; `subject` names it then.
 */
export function cleanError(input: ErrorInput, receivedAt: Date, subject: string): ReportedError {
  if (saysNothing(input)) {
    throw new Refusal('BAD_INPUT', `${subject} needs one of type, message, stack or frames.`);
  }
  const trimmer = new Trimmer();
  const text = (field: string, value: string | null | undefined, size: number = SIZES.label) =>
    value ? trimmer.text(field, value, size, scrubUrls) : undefined;
  const address = (field: string, value: string | null | undefined, size: number) =>
    value ? trimmer.text(field, value, size, scrubAddress) : undefined;
  const room = { causes: SIZES.causes, variables: SIZES.variables };
  const thrown = cleanException(input, '', trimmer, room);
  const { type, message, stack, frames, variables, causes } =
    room.variables < SIZES.variables
      ? withoutSecrets(thrown, secretsIn(variablesSent(input), USUAL_NAMES), USUAL_NAMES)
      : thrown;
  const fingerprint = input.fingerprint?.length
    ? trimmer.list('fingerprint', input.fingerprint, SIZES.fingerprintParts)
    : undefined;
  return {
    type,
    message,
    stack,
    frames,
    variables,
    causes,
    id: input.id ? identifier(input.id) : undefined,
    platform: text('platform', input.platform),
    fingerprint: fingerprint?.map((part) => identifier(part, SIZES.name)),
    groupKey: input.groupKey ? identifier(input.groupKey, SIZES.name) : undefined,
    messageTemplate: input.messageTemplate
      ? trimmer.text('messageTemplate', input.messageTemplate, SIZES.message, scrubProse)
      : undefined,
    timestamp: cleanTimestamp(input.timestamp, receivedAt, trimmer),
    level: cleanLevel(input.level, trimmer),
    logger: input.logger
      ? trimmer.text('logger', input.logger, SIZES.label, scrubProse)
      : undefined,
    transaction: address('transaction', input.transaction, SIZES.name),
    url: address('url', input.url, SIZES.url),
    app: text('app', input.app),
    release: text('release', input.release),
    environment: text('environment', input.environment),
    userId: input.userId ? identifier(input.userId) : undefined,
    tags: cleanTags(input.tags, trimmer),
    metadata: cleanMetadata(input.metadata, trimmer),
    breadcrumbs: cleanBreadcrumbs(input.breadcrumbs, trimmer),
    debugIds: cleanDebugIds(input.debugIds, trimmer),
    bundleId: text('bundleId', input.bundleId),
    adjustments: trimmer.adjustments,
    // V8 copies an object quickly only where the copy gains no field.
    symbols: undefined,
  };
}

export function saysNothing({ type, message, stack, frames }: ErrorInput): boolean {
  return (type ?? message ?? stack ?? frames?.[0] ?? null) === null;
}

function cleanException(
  input: ErrorInput,
  path: string,
  trimmer: Trimmer,
  room: { causes: number; variables: number },
): ReportedException {
  const { message, stack, frames } = input;
  // A type goes into keys as it is, so padding or a decomposed accent would part them.
  const type = input.type?.trim().normalize();
  const causes = trimmer.list(`${path}causes`, input.causes ?? [], room.causes);
  room.causes -= causes.length;
  return {
    type: type ? trimmer.text(`${path}type`, type, SIZES.name, scrubProse) : undefined,
    message: message
      ? trimmer.text(`${path}message`, message, SIZES.message, scrubProse)
      : undefined,
    stack: stack
      ? trimmer.text(`${path}stack`, stack, SIZES.stack, scrubProse, truncateMiddle)
      : undefined,
    frames: frames?.length ? cleanFrames(frames, `${path}frames`, trimmer) : undefined,
    variables: frames ? cleanVariables(frames, room) : undefined,
    causes: causes.length
      ? causes.map((cause, index) =>
          cleanException(cause, `${path}causes[${index}].`, trimmer, room),
        )
      : undefined,
    relation: input.relation ?? undefined,
  };
}

/** Files are cleaned as those of frames are, so that the two still match. */
function cleanDebugIds(written: unknown, trimmer: Trimmer): Record<string, string> | undefined {
  if (!isRecord(written)) return undefined;
  const entries = trimmer
    .list('debugIds', Object.entries(written), SIZES.frames)
    .flatMap(([file, id]) =>
      typeof id === 'string'
        ? [
            [
              trimmer.text('debugIds', file, SIZES.name, scrubUrls),
              trimmer.text('debugIds', id, SIZES.label),
            ] as const,
          ]
        : [],
    );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Cleans text whose identity matters: two that differ only in what is lost must stay different. */
function identifier(written: string, size: number = SIZES.label): string {
  const kept = scrubUrls(storableText(written));
  if (kept === written && kept.length <= size) return kept;
  const digest = createHash('sha256').update(written, 'utf16le').digest('hex').slice(0, 16);
  return `${truncate(kept, size - digest.length - 1, '…')}#${digest}`;
}

function cleanTimestamp(written: unknown, receivedAt: Date, trimmer: Trimmer): Date {
  if (written === null || written === undefined || written === '') return receivedAt;
  const time = readTimestamp(written);
  const latest = receivedAt.getTime() + MOST_CLOCK_LEAD_MS;
  if (time && time.getTime() >= EARLIEST_TIME && time.getTime() <= latest) return time;
  const problem = time ? 'is not a plausible time' : 'is not a readable time';
  trimmer.note('timestamp', `${quote(written)} ${problem}; the time of arrival is used`);
  return receivedAt;
}

function cleanLevel(written: string | null | undefined, trimmer: Trimmer): Level {
  if (!written) return 'error';
  const level = readLevel(written);
  if (!level) trimmer.note('level', `${quote(written)} is not a known level; error is used`);
  return level ?? 'error';
}

function quote(value: unknown): string {
  return truncate(JSON.stringify(value), 60, '…');
}
