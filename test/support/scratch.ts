import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { inject, onTestFinished } from 'vitest';

export function scratchFolder(onEnd = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-test-'));
  onEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Where an empty database goes, of the kind that this run tests. */
export async function scratchDatabase() {
  const dataDir = scratchFolder();
  const cluster = String(inject('postgresqlUrl') ?? '');
  if (!cluster) return { dataDir };
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const client = new pg.Client(`${cluster}/postgres`);
  await client.connect();
  await client.query(`CREATE DATABASE ${name}`);
  await client.end();
  return { dataDir, databaseUrl: `${cluster}/${name}` };
}
