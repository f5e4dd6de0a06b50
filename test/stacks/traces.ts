import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { eventOf } from '../support/engine.js';

const FOLDER = join(import.meta.dirname, '../fixtures/traces');

export const TRACES = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.txt'))
  .toSorted()
  .map((path) => ({
    name: path.replaceAll('\\', '/').slice(0, -4),
    platform: dirname(path),
    text: readFileSync(join(FOLDER, path), 'utf8'),
  }));

export function traceText(name) {
  return TRACES.find((trace) => trace.name === name)?.text ?? '';
}

/** What the parsers make of an error, without its circumstances. */
export function parsed(input) {
  const { platform, type, message, frames, causes } = eventOf(input);
  return { platform, type, message, frames, causes };
}
