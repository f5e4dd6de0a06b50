// Finds and deletes all rows of a deleted project. The tables come from the data model, so there is no list to keep up.
import { z } from 'zod';
import type { Row } from '../db/dialect.js';
import { IS_LIVE } from '../db/live-projects.js';
import type { Session } from '../db/session.js';
import { allOf, integer, join, literal, quoted, sql, time } from '../db/sql.js';
import { getDatamodel } from '../generated/pothos.js';
import type { Prisma } from '../generated/sqlite/client.js';

const ROWS_PER_STEP = 1000;
/** For tables whose rows are large. */
const FEWER_ROWS: Partial<Record<Prisma.ModelName, number>> = {
  ArtifactChunk: 16,
  Commit: 250,
  Occurrence: 500,
  PluginVersion: 50,
  Trace: 250,
};

export interface ProjectTable {
  name: Prisma.ModelName;
  /** The columns of an index that tells its rows apart. */
  key: string[];
}

/** The tables that have a `projectId`, each before those that it refers to. */
export function projectTables(): ProjectTable[] {
  const models = Object.entries(getDatamodel().datamodel.models).filter(([, { fields }]) =>
    fields.some(({ name }) => name === 'projectId'),
  );
  const tables = new Map<string, ProjectTable>();
  function add([name, { fields, primaryKey }]: (typeof models)[number]): void {
    const refersHere = (field: (typeof fields)[number]) =>
      field.type === name && field.relationFromFields?.length;
    for (const other of models)
      if (other[0] !== name && other[1].fields.some(refersHere)) add(other);
    const primary =
      primaryKey?.fields ?? fields.filter(({ isId }) => isId).map((field) => field.name);
    // By its id alone, a small project would have to be sought among the errors of all.
    const key = name === 'Occurrence' ? ['projectId', 'id'] : [...primary];
    tables.set(name, { name: name as Prisma.ModelName, key });
  }
  for (const model of models) add(model);
  return [...tables.values()];
}

const keyRow = z.record(z.string(), z.union([z.string(), integer, time]));

/**
 * Gives the keys of the project's rows in a table, some at a time. Where the key does not begin with the
 * project, it goes once through the whole table, and a batch may be empty. Each read is short.
 */
export async function* keysOfRows(
  session: Session,
  projectId: number,
  { name, key }: ProjectTable,
): AsyncGenerator<Row[]> {
  const size = FEWER_ROWS[name] ?? ROWS_PER_STEP;
  const columns = join(key.map(quoted));
  const isLed = key[0] === 'projectId';
  for (let after: Row | undefined; ;) {
    const last = after;
    // Given an equality, PostgreSQL may walk the rows of all projects in the hope of early matches.
    const bounds = allOf([
      last
        ? sql`(${columns}) > (${join(key.map((column) => last[column]))})`
        : isLed && sql`"projectId" >= ${projectId}`,
      isLed && sql`"projectId" <= ${projectId}`,
    ]);
    // The last row of the stretch comes too, whoever's it is, to say where the next begins.
    const rows = await session.all(
      sql`SELECT * FROM (SELECT *, row_number() OVER (ORDER BY ${columns}) AS "rowPlace" FROM (
          SELECT ${columns}, "projectId" AS "rowOwner" FROM ${quoted(name)} WHERE ${bounds}
          ORDER BY ${columns} LIMIT ${literal(size)}) AS stretch) AS numbered
        WHERE "rowOwner" = ${projectId} OR "rowPlace" = ${literal(size)}`,
      keyRow,
    );
    yield rows.flatMap(({ rowOwner, rowPlace: _place, ...own }) =>
      rowOwner === projectId ? [own] : [],
    );
    after = rows.find(({ rowPlace }) => rowPlace === size);
    if (!after) return;
  }
}

export async function deleteRows(
  session: Session,
  { name, key }: ProjectTable,
  keys: Row[],
): Promise<void> {
  const rows = session.dialect.selectRows(key, keys);
  await session.run(session.dialect.deleteSelected(name, key.map(quoted), rows));
}

/** It goes last, because it is the only note that the purge is unfinished. */
export async function deleteProjectRow(session: Session, id: number): Promise<void> {
  await session.run(sql`DELETE FROM "Project" WHERE id = ${id} AND NOT ${IS_LIVE}`);
}
