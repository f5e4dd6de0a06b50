import type { Exception } from '../event/error-event.js';

/** Reads the traces that one runtime prints. */
export interface TraceParser {
  platform: string;
  /** Gives undefined when the lines are not in this runtime's format. */
  parse(lines: string[]): Exception | undefined;
}
