import type { ErrorEvent, ReportedError } from '../event/error-event.js';
import { scrubAgain } from '../secrets/scrub-again.js';
import { parseError } from '../stacks/parse-error.js';
import type { Cascade } from './cascade.js';

/** A cleaned error as a server gives it to this cascade: parsed, and without the project's own secrets. */
export function eventFor({ secretNames }: Cascade, error: ReportedError): ErrorEvent {
  return parseError(secretNames ? scrubAgain(error, secretNames) : error);
}
