import { existsSync } from 'node:fs';
import type { Config } from '../config.js';
import { Refusal } from '../refusal.js';
import type { Database } from '../store/database.js';
import { createLog } from './log.js';

/** Opens the server's database beside it. It makes none: that would hide a wrong --data-dir. */
export async function withLocalDatabase<Result>(
  config: Config,
  work: (database: Database) => Promise<Result>,
): Promise<Result> {
  const { openDatabase, sqliteFileIn } = await import('../store/database.js');
  const file = sqliteFileIn(config.dataDir);
  if (!config.databaseUrl && !existsSync(file)) {
    const advice = "Run this in the server's folder, or set --data-dir or --database-url";
    throw new Refusal('NOT_FOUND', `There is no database at ${file}. ${advice}.`);
  }
  const database = await openDatabase(config, createLog(config));
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
