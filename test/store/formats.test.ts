import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { CURRENT_FORMAT, keepingLastIds } from '../../server/store/db/migrations.js';
import { startReceiver } from '../alerts/receiver.js';
import { rowsOf, thawed } from '../formats/databases.js';
import { expectIntact } from '../formats/expect-intact.js';
import { frozenFormats } from '../formats/frozen.js';
import { eventually } from '../support/client.js';
import { runSheaf, variablesFor } from '../support/command.js';
import { times } from '../support/errors.js';
import { expectExactLookUps } from '../support/recount.js';
import { startSheaf } from '../support/server.js';

const VERSIONS = 'SELECT version FROM "Migration" ORDER BY version';

test('every earlier format was frozen', () => {
  const earlier = times(CURRENT_FORMAT - 1, (index) => index + 1);
  const advice = 'Run test/formats/freeze.ts at the last commit of the format that is missing.';
  expect(frozenFormats().slice(0, earlier.length), advice).toEqual(earlier);
});

test.each(frozenFormats())('a database of format %i opens, and goes on working', async (format) => {
  const { location, memory } = await thawed(format);
  await expectIntact(location, memory, { embeds: true });
});

test('a migration that rebuilds a SQLite table does not free the ids of deleted rows', () => {
  const connection = new Sqlite(':memory:');
  const create = (name) => `CREATE TABLE ${name} (id INTEGER PRIMARY KEY AUTOINCREMENT);`;
  connection.exec(`${create('t')} INSERT INTO t VALUES (1), (9); DELETE FROM t WHERE id = 9`);
  connection.exec(
    keepingLastIds(`${create('new_t')} INSERT INTO new_t SELECT id FROM t;
      DROP TABLE t; ALTER TABLE new_t RENAME TO t;`),
  );
  expect(connection.prepare('INSERT INTO t DEFAULT VALUES').run().lastInsertRowid).toBe(10);
});

test('a database from a newer release is refused by every command, and left as it is', async () => {
  const { location } = await thawed(1);
  await rowsOf(location, `INSERT INTO "Migration" VALUES (${CURRENT_FORMAT + 1})`);
  const { dataDir, databaseUrl } = location;
  const state = async () => [
    readdirSync(dataDir).map((name) => [name, readFileSync(join(dataDir, name), 'base64')]),
    await rowsOf(location, VERSIONS),
  ];
  // With a token, `demo` has no need of the database.
  const env = { ...variablesFor(location), SHEAF_ADMIN_TOKEN: '' };
  const before = await state();
  const { url } = await startReceiver();
  const commands = [['serve', '--port', '0'], ['token'], ['backup', join(dataDir, 'b')]];
  if (!databaseUrl)
    commands.push(['demo', '--url', url], ['copy', url.replace('http', 'postgresql')]);

  for (const command of commands) {
    expect(await runSheaf(command, { env }), command[0]).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(
        `^sheaf: .* has format version ${CURRENT_FORMAT + 1}, from a newer Sheaf\\. .*upgrade it\\.\n$`,
      ),
    });
  }
  expect(await state()).toEqual(before);
});

test('only the server upgrades a database', async () => {
  const { location } = await thawed(1);
  expect(await runSheaf(['token'], { env: variablesFor(location) })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('format version 1. Run `sheaf serve` first'),
  });
  expect(await rowsOf(location, VERSIONS)).toEqual([{ version: 1 }]);
});

test.each(frozenFormats())(
  'errors of format %i become searchable, and count in their releases',
  async (format) => {
    const { location } = await thawed(format);
    const sheaf = await startSheaf({ location });
    await eventually(async () =>
      expect((await sheaf.query('{ projects { isIndexing } }')).projects).not.toContainEqual({
        isIndexing: true,
      }),
    );
    await expectExactLookUps(sheaf);
    const list = async (filter) =>
      (
        await sheaf.query(
          `query ($filter: OccurrenceFilter) { occurrences(project: "default", filter: $filter, first: 1000) {
      nodes { id message release timestamp group { id count storedCount } } } }`,
          { filter },
        )
      ).occurrences.nodes;
    const all = await list({});
    const own = all.find(({ message }) => /\d/.test(message));
    expect(await list({ search: `"${own.message}"` })).toContainEqual(own);
    const byRoute = await sheaf.query(`{ groups(project: "default", filter: { search: "/pay" }) {
      edges { matchCount node { count } } } }`);
    expect(byRoute.groups.edges).toEqual([{ matchCount: 2, node: { count: 2 } }]);

    const { releases } = await sheaf.query('{ releases(project: "default") { nodes { name } } }');
    const inReleases = all.filter(({ release }) => release);
    expect(releases.nodes).toEqual(
      expect.arrayContaining(inReleases.map(({ release }) => ({ name: release }))),
    );
    const whole = inReleases.filter(({ group }) => group.count === group.storedCount);
    expect(whole).not.toEqual([]);
    for (const { release, group } of whole) {
      // With two conditions, the count is read from the hours.
      const filter = `{ release: "${release}", level: [DEBUG, INFO, WARNING, ERROR, FATAL] }`;
      const count = whole.filter(
        (one) => one.release === release && one.group.id === group.id,
      ).length;
      expect(
        await sheaf.group(group.id, `matches(filter: ${filter}) { count isCountExact }`),
      ).toEqual({
        matches: { count, isCountExact: true },
      });
    }
  },
);
