import { z } from 'zod';

const text = z.string().nullish();
// Files often hold ids and versions as numbers.
const label = z.union([z.string(), z.number().transform(String)]).nullish();

const lines = z.array(z.string()).nullish();

const sourceInput = z.object({ before: lines, line: z.string(), after: lines });

const breadcrumbInput = z.object({
  timestamp: z.unknown().optional(),
  category: text,
  level: label,
  message: text,
  data: z.unknown().optional(),
});

const frameInput = z.object({
  function: text,
  module: text,
  package: text,
  file: text,
  line: z.number().nullish(),
  column: z.number().nullish(),
  inApp: z.boolean().nullish(),
  source: sourceInput.nullish(),
  // `Frame` gives it as text, and a file may have been made from that.
  moduleOffset: z.number().nullish().catch(undefined),
  variables: z.unknown().optional(),
});

/** An error as senders write it. GraphQL's `ErrorInput` has the same shape. */
export const errorInput = z.object({
  id: label,
  type: text,
  message: text,
  messageTemplate: text,
  stack: text,
  frames: z.array(frameInput).nullish(),
  get causes() {
    return z.array(errorInput).nullish();
  },
  relation: z.enum(['cause', 'member', 'suppressed']).nullish(),
  platform: text,
  fingerprint: z.array(z.string()).nullish(),
  groupKey: label,
  timestamp: z.unknown().optional(),
  level: label,
  logger: text,
  transaction: text,
  url: text,
  app: label,
  release: label,
  environment: text,
  userId: label,
  tags: z.unknown().optional(),
  metadata: z.unknown().optional(),
  breadcrumbs: z.array(breadcrumbInput).nullish(),
  debugIds: z.unknown().optional(),
  bundleId: label,
});

export type ErrorInput = z.output<typeof errorInput>;
export type SourceInput = z.output<typeof sourceInput>;
export type BreadcrumbInput = z.output<typeof breadcrumbInput>;
export type FrameInput = z.output<typeof frameInput>;
