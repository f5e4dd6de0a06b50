import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NUMBERS_PER_READ = 4096;

/** A list of numbers kept in a temporary file, so that its length costs no memory. */
export class Spool {
  readonly #folder = mkdtempSync(join(tmpdir(), 'sheaf-'));
  readonly #file = openSync(join(this.#folder, 'spool'), 'w+');

  constructor() {
    process.once('exit', () => {
      closeSync(this.#file);
      rmSync(this.#folder, { recursive: true });
    });
    // A signal would end the process without that.
    process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  }

  append(numbers: number[]): void {
    writeFileSync(this.#file, Uint32Array.from(numbers));
  }

  *read(): Generator<number[]> {
    const numbers = new Uint32Array(NUMBERS_PER_READ);
    for (let position = 0; ; position += numbers.byteLength) {
      const bytes = readSync(this.#file, numbers, 0, numbers.byteLength, position);
      if (bytes === 0) return;
      yield [...numbers.subarray(0, bytes / numbers.BYTES_PER_ELEMENT)];
    }
  }
}
