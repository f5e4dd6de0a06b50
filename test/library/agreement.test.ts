import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createGrouper } from '../../server/grouper.js';
import { asGraphqlInput, casesIn } from '../support/cases.js';
import { jsonLines, runSheaf } from '../support/command.js';
import { scratchFile } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

const TRACES = 'test/fixtures/traces';

const traces = readdirSync(TRACES, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.txt'))
  .map((name) => readFileSync(join(TRACES, name), 'utf8'));
const given = [
  ...['stacks.jsonl', 'messages.jsonl'].flatMap(casesIn).flatMap(({ events }) => events),
  ...traces,
];
const sent = given.map((error) => (typeof error === 'string' ? { stack: error } : error));

async function addAll(errors, options) {
  const grouper = await createGrouper(options);
  return Promise.all(errors.map((error) => grouper.add(error)));
}

/** For each error, the first that shares its group. */
const partition = (groups) => groups.map((group) => groups.indexOf(group));
const asFile = (errors) => errors.map((error) => JSON.stringify(error)).join('\n');

test("a grouper's groups are the server's", async () => {
  const sheaf = await startSheaf();
  const reports = [];
  for (let at = 0; at < sent.length; at += 200)
    reports.push(...(await sheaf.report(sent.slice(at, at + 200).map(asGraphqlInput))));
  const added = await addAll(given);
  expect(added.some(({ explanation }) => explanation.match)).toBe(true);
  expect(partition(added.map(({ group }) => group))).toEqual(
    partition(reports.map(({ groupId }) => groupId)),
  );
  expect(added.map(({ isNewGroup }) => isNewGroup)).toEqual(
    reports.map(({ isNewGroup }) => isNewGroup),
  );
});

test('`group` is what `sheaf group` prints, for dropped errors too', async () => {
  const rules = JSON.stringify([
    { format: 'sentry-fingerprint', source: 'error.type:KeyError -> noise', drop: true },
    { format: 'sentry-fingerprint', source: 'error.type:RangeError -> ranges' },
  ]);
  const args = ['group', '--format', 'jsonl', '--rules', scratchFile('rules.json', rules)];
  const { stdout } = await runSheaf(args, { input: asFile(sent) });
  const groups = (await addAll(given, { rules })).map(({ group }) => group);
  expect(groups).toContain('dropped');
  expect(groups).toEqual(jsonLines(stdout).map(({ group }) => group));
});

test("a project's own secret names count as on the server, and in `sheaf group`", async () => {
  // Masking would hide the values too.
  const grouping = { secretNames: ['voucher'], plugins: { message: { enabled: false } } };
  const errors = ['spring', 'winter'].map((word) => ({ message: `Bad voucher=${word}` }));
  const sheaf = await startSheaf({ grouping });
  await sheaf.report(errors);
  const { groups } = await sheaf.query('{ groups(project: "default") { nodes { title count } } }');
  const added = await addAll(errors, { settings: grouping });
  expect(JSON.stringify(added)).not.toMatch(/spring|winter/);
  expect(groups.nodes).toEqual([{ title: added[1].title, count: added[1].count }]);
  const config = scratchFile('sheaf.config.json', JSON.stringify({ grouping }));
  const args = ['group', '--format', 'jsonl', '--config', config];
  const { stdout } = await runSheaf(args, { input: asFile(errors) });
  expect(jsonLines(stdout)).toMatchObject(added.map(({ group, title }) => ({ group, title })));
});
