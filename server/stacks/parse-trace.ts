import type { Exception } from '../event/error-event.js';
import { v8 } from './v8.js';

const PARSERS = [v8];

export interface ParsedTrace {
  platform: string;
  exception: Exception;
}

/** Gives undefined for text that no parser understands. */
export function parseTrace(text: string): ParsedTrace | undefined {
  const lines = text.split(/\r?\n/);
  for (const parser of PARSERS) {
    const exception = parser.parse(lines);
    if (exception) return { platform: parser.platform, exception };
  }
  return undefined;
}
