import { empty, join, raw, sqltag, type Sql } from '@prisma/client/runtime/client';
import { z } from 'zod';

export { empty, join, raw, sqltag as sql, type Sql };

/** Column types for reading raw rows: the drivers give integers as numbers or as bigints. */
export const integer = z.union([z.number(), z.bigint().transform(Number)]);
export const time = z.union([z.date(), integer.transform((ms) => new Date(ms))]);

export const flag = z.union([z.boolean(), integer.transform(Boolean)]);

/** For a JSON column that only the store writes. */
export function ownJson<Value>() {
  return z.string().transform((json) => JSON.parse(json) as Value);
}

export function allOf(conditions: (Sql | false | null | undefined)[]): Sql {
  const given = conditions.filter((condition) => !!condition);
  return given.length > 0 ? join(given, ' AND ') : raw('TRUE');
}

export function anyOf(conditions: (Sql | false | null | undefined)[]): Sql {
  const given = conditions.filter((condition) => !!condition);
  return given.length > 0 ? sqltag`(${join(given, ' OR ')})` : raw('FALSE');
}

export function quoted(name: string): Sql {
  return raw(`"${name}"`);
}

/** A whole number written into the statement, for where a parameter is refused or has the wrong type. */
export function literal(value: number): Sql {
  return raw(`(${BigInt(value)})`);
}
