import { cleanError } from '../event/clean-error.js';
import type { ReportedError } from '../event/error-event.js';
import { errorInput } from '../event/error-input.js';
import { enforceNesting } from '../limits.js';
import { Refusal } from '../refusal.js';
import { validate } from '../validate.js';
import type { Decoding } from './decode.js';
import { parseJson } from './parse-json.js';
import { lookAhead, nameOf, streamTextFile } from './read-text.js';
import { splitJson } from './split-json.js';
import { splitLines } from './split-lines.js';
import type { Piece, Splitter } from './splitter.js';

const SNIFFED_CHARACTERS = 16_384;

export interface FileError {
  error: ReportedError;
  line: number;
}

export interface Reading extends Decoding {
  /** Called for each record that is not an error. Reading goes on. */
  onProblem: (message: string) => void;
}

interface Format {
  splitter: Splitter;
  read(piece: Piece, source: string): unknown;
}

/** Reads errors from JSON Lines or a JSON array, a few at a time. */
export async function* readErrors(path: string, reading: Reading): AsyncGenerator<FileError[]> {
  const { head, all } = await lookAhead(streamTextFile(path, reading), SNIFFED_CHARACTERS);
  const format = detectFormat(head.join(''));
  const source = nameOf(path);
  const now = new Date();

  function readPiece(piece: Piece): FileError[] {
    if (piece.text.trim() === '') return [];
    const subject = `${source}, line ${piece.line}: error`;
    try {
      const record = format.read(piece, source);
      enforceNesting(record, subject);
      return [
        {
          error: cleanError(validate(errorInput, record, subject), now, subject),
          line: piece.line,
        },
      ];
    } catch (problem) {
      if (!(problem instanceof Refusal)) throw problem;
      reading.onProblem(problem.message);
      return [];
    }
  }

  for await (const text of all) yield format.splitter.write(text).flatMap(readPiece);
  yield format.splitter.end().flatMap(readPiece);
}

function detectFormat(start: string): Format {
  const spansLines = /^\s*(?:\[|\{[ \t]*\n)/.test(start);
  return {
    splitter: spansLines ? splitJson() : splitLines(),
    read: ({ text, line }, source) => parseJson(text, source, line),
  };
}
