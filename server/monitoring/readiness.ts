import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { Refusal } from '../refusal.js';
import type { Database } from '../store/database.js';
import { refuseNewerFormat, SELECT_FORMAT_VERSION } from '../store/migrations.js';
import { outageRefusal } from '../store/outage.js';
import { integer, raw, sql } from '../store/sql.js';

/** Anyone may ask, and each probe is a commit. */
const TRUSTED_FOR_MS = 500;
const PATIENCE_MS = 4000;

/** Finds out whether the server can store, by storing. */
export class Readiness {
  readonly #database: Database;
  #probe: Promise<Refusal | undefined> | undefined;
  #passedAt = -Infinity;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Gives what is wrong, if anything. */
  async check(): Promise<Refusal | undefined> {
    if (performance.now() - this.#passedAt < TRUSTED_FOR_MS) return undefined;
    this.#probe ??= this.#write().finally(() => (this.#probe = undefined));
    const late = unavailable('The database does not answer.');
    return Promise.race([this.#probe, setTimeout(PATIENCE_MS, late, { ref: false })]);
  }

  async #write(): Promise<Refusal | undefined> {
    try {
      await this.#database.write(async (session) => {
        // Another server may have upgraded the database since this one started.
        const [row] = await session.all(raw(SELECT_FORMAT_VERSION), z.object({ version: integer }));
        refuseNewerFormat(row?.version ?? 0);
        // It changes nothing, but needs room on the disk.
        await session.send(sql`INSERT INTO "Migration" VALUES (0)`);
        await session.send(sql`DELETE FROM "Migration" WHERE version = 0`);
      });
      this.#passedAt = performance.now();
      return undefined;
    } catch (error) {
      return error instanceof Refusal ? unavailable(error.message) : outageRefusal(error);
    }
  }
}

function unavailable(message: string): Refusal {
  return new Refusal('UNAVAILABLE', message, { retryAfterSeconds: 5 });
}
