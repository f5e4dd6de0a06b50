import { z } from 'zod';
import { displayName } from '../../lib/validate.js';

/** Only ASCII is folded: Unicode would make the Kelvin sign a "k", and one person another. */
export const login = displayName
  .regex(/^[^\s,]+$/, 'use an e-mail address or a user name, with no space or comma')
  .transform((written) => written.replace(/[A-Z]/g, (capital) => capital.toLowerCase()));

const address = z.email({ pattern: z.regexes.html5Email });

export const emailIn = (name: string): string | null => address.safeParse(name).data ?? null;
