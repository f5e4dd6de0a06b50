import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, inject, onTestFinished } from 'vitest';
import { findFastFolder } from './outside.js';
import { runOn } from './postgresql-cluster.js';
import { POSTGRESQL_TEMPLATE, sqliteTemplate } from './templates.js';

export function scratchFolder(onEnd = onTestFinished, parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'sheaf-test-'));
  onEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Gives an `onEnd` for what the tests of one file share. */
export function untilFileEnds() {
  const cleanUps = [];
  afterAll(async () => {
    for (const cleanUp of cleanUps.toReversed()) await cleanUp();
  });
  return (cleanUp) => void cleanUps.push(cleanUp);
}

/** Where an empty database goes, of the kind that this run tests. */
export const scratchDatabase = (onEnd = onTestFinished) =>
  locationFrom('template1', scratchFolder(onEnd), onEnd);

/** As `scratchDatabase`, with the tables in it already, and perhaps not on a disk. */
export async function migratedDatabase(onEnd = onTestFinished) {
  const dataDir = scratchFolder(onEnd, findFastFolder());
  const location = await locationFrom(POSTGRESQL_TEMPLATE, dataDir, onEnd);
  if (!location.databaseUrl) writeFileSync(join(dataDir, 'sheaf.db'), sqliteTemplate());
  return location;
}

async function locationFrom(postgresqlTemplate, dataDir, onEnd) {
  const cluster = String(inject('postgresqlUrl') ?? '');
  if (!cluster) return { dataDir };
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const copy = `CREATE DATABASE ${name} TEMPLATE ${postgresqlTemplate} STRATEGY FILE_COPY`;
  await runOn(`${cluster}/postgres`, copy);
  // Each is hundreds of files. Deleting them all at the end would block Vitest for so long that it
  // would take its last worker to be stuck.
  onEnd(() => runOn(`${cluster}/postgres`, `DROP DATABASE ${name} WITH (FORCE)`));
  return { dataDir, databaseUrl: `${cluster}/${name}` };
}
