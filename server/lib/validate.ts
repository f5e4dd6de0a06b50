import { z } from 'zod';
import { Refusal } from './refusal.js';
import { wordIssue } from './word-issue.js';

/** For names that people choose and others read. */
export const displayName = z
  .string()
  .trim()
  .min(1)
  .max(200)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'control characters are not allowed');

/** Parses `value`, or refuses it with the path of each problem, written from `subject` on. */
export function validate<Output>(
  schema: z.ZodType<Output>,
  value: unknown,
  subject: string,
): Output {
  const result = schema.safeParse(value, { error: wordIssue });
  if (result.success) return result.data;
  const problems = result.error.issues
    .slice(0, 5)
    .map(({ path, message }) => `${subject}${path.map(writeStep).join('')}: ${message}`);
  throw new Refusal('BAD_INPUT', problems.join('; '));
}

function writeStep(step: PropertyKey): string {
  return typeof step === 'number' ? `[${step}]` : `.${String(step)}`;
}
