import pg from 'pg';
import type { Statements } from '../dialect.js';

const { INT8, NUMERIC, TIMESTAMP } = pg.types.builtins;

/** No id or count comes near 2^53, and all times are UTC. */
export const TYPES = new pg.TypeOverrides();
TYPES.setTypeParser(INT8, Number);
TYPES.setTypeParser(NUMERIC, Number);
TYPES.setTypeParser(TIMESTAMP, (text) => new Date(`${text.replace(' ', 'T')}Z`));

/** A connection prepares it once, under its name. */
export type NamedQuery = Required<Pick<pg.QueryConfig, 'name' | 'text' | 'values'>>;

/** Runs Sheaf's own SQL. Going through Prisma would cost more than most statements do. */
export function statementsOn(runner: Pick<pg.ClientBase, 'query'>): Statements {
  const query = (text: string, values: unknown[]) =>
    runner.query({ text, values: values.map(bindable), types: TYPES });
  const run = async (text: string, values: unknown[]) => (await query(text, values)).rowCount ?? 0;
  return { all: async (text, values) => (await query(text, values)).rows, run, send: run };
}

/** Bytes as they are written inside JSON. */
export function hexOf({ buffer, byteOffset, byteLength }: Uint8Array): string {
  return `\\x${Buffer.from(buffer, byteOffset, byteLength).toString('hex')}`;
}

/** The driver would write a time in this machine's zone. */
function bindable(value: unknown): unknown {
  return value instanceof Date ? value.toISOString() : value;
}
