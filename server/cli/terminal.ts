import { once } from 'node:events';
import { Option } from 'commander';

/** Shows control characters as escapes, so that an error's text cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function warn(message: string): void {
  process.stderr.write(`sheaf: ${printable(message)}\n`);
}

/** Waits for a slow reader, so that output never piles up in memory. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
}

/** JSON leaves some control characters as they are. As escapes they mean the same. */
export function jsonLine(value: unknown): string {
  return printable(JSON.stringify(value));
}

/** Numbers are aligned to the right. The last column is not padded. */
export function table(header: string[], rows: (string | number)[][]): string {
  const cells = [header, ...rows].map((row) => row.map((cell) => printable(String(cell))));
  const widths = header.map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) =>
    typeof rows[0]?.[column] === 'number'
      ? cell.padStart(widths[column] ?? 0)
      : cell.padEnd(widths[column] ?? 0);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** The first of the formats is the default. */
export function formatOption(description: string, ...formats: string[]): Option {
  return new Option('--format <format>', description).choices(formats).default(formats[0]);
}

export function printLines(lines: string[]): Promise<void> {
  return print(lines.map(printable).join('\n'));
}
