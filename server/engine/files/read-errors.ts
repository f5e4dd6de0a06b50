import { Refusal } from '../../lib/refusal.js';
import type { ReportedError } from '../event/error-event.js';
import { acceptRecord } from './accept-record.js';
import type { Decoding } from './decode.js';
import { detectFormat, recordOf, type Found } from './formats.js';
import { lookAhead, nameOf, streamTextFile } from './read-text.js';
import type { Piece } from './splitter.js';

const SNIFFED_CHARACTERS = 16_384;

export interface FileError {
  error: ReportedError;
  line: number;
  /** A JSON record's `label`: its true group, for `sheaf evaluate`. Grouping never sees it. */
  label?: string;
}

export interface Reading extends Decoding {
  /** Called for each record that is not an error. Reading goes on. */
  onProblem: (message: string) => void;
}

/** Reads errors from JSON Lines, a JSON array or a log, a few at a time. */
export async function* readErrors(path: string, reading: Reading): AsyncGenerator<FileError[]> {
  const { head, all } = await lookAhead(streamTextFile(path, reading), SNIFFED_CHARACTERS);
  const now = new Date();
  const source = nameOf(path);
  const format = detectFormat(head.join(''), source);

  function orReport<Result>(read: () => Result[]): Result[] {
    try {
      return read();
    } catch (problem) {
      if (!(problem instanceof Refusal)) throw problem;
      reading.onProblem(problem.message);
      return [];
    }
  }

  function errorsOf(found: Found): FileError[] {
    const { line } = found;
    const subject = `${source}, line ${line}: error`;
    return orReport(() => {
      const error = acceptRecord(recordOf(found, now), now, subject);
      return [{ error, line, label: labelOf(found) }];
    });
  }

  const readPiece = (piece: Piece) => orReport(() => format.read(piece)).flatMap(errorsOf);

  let preambleLeft = format.preamble?.length ?? 0;
  for await (const text of all) {
    // Its line breaks stay, so that lines keep their numbers.
    const kept = text.slice(0, preambleLeft).replace(/[^\n]+/g, '') + text.slice(preambleLeft);
    preambleLeft = Math.max(0, preambleLeft - text.length);
    yield format.splitter.write(kept).flatMap(readPiece);
  }
  yield [...format.splitter.end().flatMap(readPiece), ...format.end().flatMap(errorsOf)];
}

function labelOf(found: Found): string | undefined {
  const label = 'record' in found ? found.label : undefined;
  return typeof label === 'string' || typeof label === 'number' ? String(label) : undefined;
}
