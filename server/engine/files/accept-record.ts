import { validate } from '../../lib/validate.js';
import { cleanError } from '../event/clean-error.js';
import type { ReportedError } from '../event/error-event.js';
import { errorInput } from '../event/error-input.js';
import { tidyRecord } from './tidy-record.js';

/** Checks and cleans an `ErrorInput` that came through no server. A refusal starts with `subject`. */
export function acceptRecord(record: unknown, now: Date, subject: string): ReportedError {
  return cleanError(validate(errorInput, tidyRecord(record), subject), now, subject);
}
