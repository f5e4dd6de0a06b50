import { z } from 'zod';

const text = z.string().nullish();
// Files often hold ids and versions as numbers.
const label = z.union([z.string(), z.number().transform(String)]).nullish();

const frameInput = z.object({
  function: text,
  module: text,
  package: text,
  file: text,
  line: z.number().nullish(),
  column: z.number().nullish(),
  inApp: z.boolean().nullish(),
});

/** An error as senders write it. GraphQL's `ErrorInput` has the same shape. */
export const errorInput = z.object({
  id: label,
  type: text,
  message: text,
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
});

export type ErrorInput = z.output<typeof errorInput>;
export type FrameInput = z.output<typeof frameInput>;
