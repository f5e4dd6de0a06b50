import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { z } from 'zod';

const labelled = z.object({ label: z.string(), message: z.string() });

/** A text to search for and among. Duplicates share a label. */
export type Labelled = z.output<typeof labelled>;

export const TITLES_FILE = 'titles-hadoop.jsonl';

export function readTitles(file: string): Labelled[] {
  const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean);
  return lines.map((line) => labelled.parse(JSON.parse(line)));
}

/** Half of the labels are set aside. No setting may be chosen by how it does on them. */
export const isHeldOut = ({ label }: Labelled): boolean =>
  hash('sha256', label, 'buffer').readUInt8() % 2 === 1;
