import type { z } from 'zod';
import { Refusal } from './refusal.js';

/** `kind` names the list and its order, so that a cursor cannot be misread by another. */
export function encodeCursor(kind: string, place: number[]): string {
  return Buffer.from([kind, ...place].join(':')).toString('base64url');
}

export function decodeCursor<Place>(
  kind: string,
  cursor: string,
  place: z.ZodType<Place>,
  argument = 'after',
): Place {
  const [written, ...numbers] = Buffer.from(cursor, 'base64url').toString().split(':');
  const result = place.safeParse(numbers.map(Number));
  if (written === kind && result.success) return result.data;
  throw new Refusal(
    'BAD_INPUT',
    `The cursor in "${argument}" is not from this list, in this order.`,
  );
}
