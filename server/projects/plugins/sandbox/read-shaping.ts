import { z } from 'zod';
import { TRUSTS, type Cause, type ErrorEvent } from '../../../engine/event/error-event.js';
import { LEVELS } from '../../../engine/event/level.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { storableText, truncate } from '../../../engine/event/text.js';
import { headline } from '../../../engine/grouping/headline.js';
import type { Shaping } from '../../../engine/grouping/plugin.js';
import { validate } from '../../../lib/validate.js';

/** Enough for the deepest causes that an error can arrive with. Later steps recurse into them. */
const MOST_DEPTH = 2 * SIZES.causes + 10;
const MOST_FRAMES = 1000;
/** An empty object is three characters of JSON, and takes far more of the server's memory. */
const MOST_OBJECTS = 5000;

/** What is shaped can end up in a stored key, so it is cut as a sender's text is. */
const text = (size: number) => z.string().transform((given) => truncate(storableText(given), size));
const name = text(SIZES.name);
const label = text(SIZES.label);
const message = text(SIZES.message);
const url = text(SIZES.url);
const level = z.enum(LEVELS);
const jsonObject = z.record(z.string(), z.json());

const frame = z
  .object({
    function: name,
    module: name,
    package: name,
    file: url,
    line: z.number(),
    column: z.number(),
    inApp: z.boolean(),
    isInAppChosen: z.boolean(),
    inKey: z.boolean(),
    source: z.object({ before: z.array(message), line: message, after: z.array(message) }),
    trust: z.enum(TRUSTS),
    moduleOffset: z.number(),
  })
  .partial();

const exception = {
  type: name.optional(),
  message: message.optional(),
  messageTemplate: message.optional(),
  frames: z.array(frame).max(MOST_FRAMES),
  maxFrames: z.int().min(0).optional(),
  causes: z.array(z.lazy(() => cause)),
};

const cause: z.ZodType<Cause> = z.object({
  ...exception,
  relation: z.enum(['cause', 'member', 'suppressed']),
});

const changes = z
  .strictObject({
    ...exception,
    stack: text(SIZES.stack),
    id: name,
    platform: name,
    fingerprint: z.array(message).max(SIZES.fingerprintParts),
    groupKey: message,
    timestamp: z.iso.datetime().transform((time) => new Date(time)),
    level,
    logger: name,
    transaction: name,
    url,
    app: label,
    release: label,
    environment: label,
    userId: label,
    tags: z.record(label, message),
    metadata: jsonObject,
    breadcrumbs: z.array(
      z
        .object({ timestamp: z.number(), category: name, level, message, data: jsonObject })
        .partial(),
    ),
    debugIds: z.record(url, name),
    bundleId: name,
  } satisfies Record<keyof ErrorEvent, unknown>)
  .partial();

const REQUIRED = ['frames', 'causes', 'timestamp', 'level', 'tags', 'metadata'];

/** The sandbox sends only the fields of `error` that differ, and the names of those that are gone. */
const shaping = z.strictObject({
  error: changes.optional(),
  removed: z.array(z.string()).optional(),
  reason: z.string().transform(headline).optional(),
  groupedUrl: z.string().optional(),
  captures: z.record(z.string(), z.string()).optional(),
  caller: z.string().optional(),
});

/** Checks what a sandboxed `shape` gave for this error. */
export function readShaping(given: unknown, original: ErrorEvent): Shaping {
  demandSmall(given);
  const { error: changed, removed = [], ...rest } = validate(shaping, given, 'shape');
  if (!changed) return rest;
  const error: ErrorEvent = { ...original, ...changed };
  for (const field of removed) {
    if (REQUIRED.includes(field)) throw new Error(`Its error lacks ${field}.`);
    Reflect.deleteProperty(error, field);
  }
  return { ...rest, error };
}

function demandSmall(given: unknown): void {
  let layer = [given];
  for (let depth = 0, count = 0; layer.length > 0; depth += 1) {
    const objects = layer.filter((value) => typeof value === 'object' && value !== null);
    if (depth > MOST_DEPTH) throw new Error('Its error is nested too deeply.');
    if ((count += objects.length) > MOST_OBJECTS)
      throw new Error(`It changed more than ${MOST_OBJECTS} objects and lists.`);
    layer = objects.flatMap((object): unknown[] => Object.values(object));
  }
}
