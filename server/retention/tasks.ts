import { z } from 'zod';
import type { Job } from '../store/jobs.js';

const tasked = z.object({ task: z.enum(['RETENTION', 'USER_DELETION']) });

/**
 * Whatever deletes stored errors is stored as a PURGE, so that in one project such jobs wait for each
 * other. The checkpoint says which it is.
 */
export function taskOf({ kind, checkpoint }: Job) {
  return (kind === 'PURGE' && tasked.safeParse(checkpoint).data?.task) || kind;
}
