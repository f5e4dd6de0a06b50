import { expect, inject, test, vi } from 'vitest';
import { z } from 'zod';
import { Database } from '../../server/store/db/database.js';
import { sql } from '../../server/store/db/sql.js';
import { startSheaf } from '../support/server.js';

// SQLite has no statistics here, so its plans for an empty database are those for a full one.
test.skipIf(inject('postgresqlUrl'))(
  'SQLite reads each order of groups from its index',
  async () => {
    const sheaf = await startSheaf();
    const { database } = sheaf.services;
    const { calls } = vi.spyOn(Database.prototype, 'all').mock;
    for (const sort of ['LAST_SEEN', 'FIRST_SEEN', 'COUNT', 'LEVEL']) {
      await sheaf.groups('id', `sort: ${sort}, filter: { status: [OPEN], app: "web" }`);
      // Background work reads groups too, but by their ids.
      const [list] = calls.findLast(([statement]) =>
        /FROM "Group" g.*ORDER BY/s.test(statement.sql),
      );
      const plan = await database.all(
        sql`EXPLAIN QUERY PLAN ${list}`,
        z.object({ detail: z.string() }),
      );
      const steps = plan.map(({ detail }) => detail).join('\n');
      expect(steps).toContain('USING INDEX Group_projectId');
      expect(steps).not.toContain('TEMP B-TREE');
    }
  },
);
