import { Refusal } from '../../../../lib/refusal.js';
import type { Principal } from '../../../access/principal.js';
import { rowIdOf } from '../ids.js';

/** Reads the id of a person, or `me` for the viewer. */
export function readPersonId(written: string, viewer: Principal | null, subject: string): number {
  const id = written === 'me' ? viewer?.personId : rowIdOf('Person', written);
  if (id !== undefined) return id;
  const problem =
    written === 'me'
      ? '"me" needs a person who has signed in, and not a token'
      : 'this is not the id of a person';
  throw new Refusal('BAD_INPUT', `${subject}: ${problem}.`);
}
