import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { jsonLines, runSheaf } from '../support/command.js';
import { findData } from '../support/outside.js';
import { scratchFile } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

const data = findData();
const FIELDS = 'type message level userId tags frames { function file line }';

const report = (heading, innermost = 'Cart::total(int) const') => `=== CRASH === 2025-03-01 10:00:02
${heading}
  at (unknown)
  at ${innermost} [src/cart.cpp:41]
  at  [src/cart.cpp:77]
  at main [src/main.cpp:9]

Command: "./shop"
   Path: /srv

2025-03-01 10:00:01    [info] opened cart 12
2025-03-01 10:00:02 [warning] no price
`;

async function crashyClient() {
  const sheaf = await startSheaf();
  const [{ ingestKey }] = (await sheaf.query('{ projects { ingestKey } }')).projects;
  async function post(body) {
    const auth = `Sentry sentry_version=7, sentry_key=${ingestKey}, sentry_client=indigo_crash/0.1`;
    const headers = { 'content-type': 'application/json', 'x-sentry-auth': auth };
    const response = await fetch(`${sheaf.url}/api/1/store/`, { method: 'POST', headers, body });
    expect(response.status, await response.text()).toBe(200);
  }
  const groups = () => sheaf.groups(`count occurrences { nodes { ${FIELDS} } }`);
  return { sheaf, post, groups };
}

test.each([
  [
    'Segmentation fault (11) on address 0x10.',
    'SIGSEGV',
    'Segmentation fault (11) on address 0x10',
  ],
  ['Assertion violation in total [src/cart.cpp:41]: n > 0.', 'assert', 'n > 0'],
  ['std::range_error exception: no price\nat all.', 'std::range_error', 'no price\nat all'],
])('reads the text report of %j, posted or as a stack', async (heading, type, message) => {
  const { sheaf, post, groups } = await crashyClient();
  await post(report(heading));
  await sheaf.report([{ stack: report(heading) }]);
  const [group] = await groups();
  expect(group.count).toBe(2);
  expect(group.occurrences.nodes[0]).toMatchObject({
    type,
    message,
    frames: [
      { function: 'Cart::total', file: 'src/cart.cpp', line: 41 },
      { function: null, line: 77 },
      { function: 'main' },
    ],
  });
});

test('sheaf group takes each report in a log as one error, with its breadcrumbs', async () => {
  const fault = (address, name) => report(`Segmentation fault (11) on address ${address}.`, name);
  const log = `${fault('0x10')}${fault('0x28')}2025-03-01 10:00:03 [error] restarting\n${fault('0x10', 'pay()')}`;
  const { stdout } = await runSheaf(['group', scratchFile('shop.log', log), '--format', 'jsonl']);
  const groups = jsonLines(stdout).map(({ group }) => group);
  expect(groups.map((group) => groups.indexOf(group))).toEqual([0, 0, 2, 3]);
});

test('takes JSON with bare line breaks and tabs, and a user inside the exception', async () => {
  const { post, groups } = await crashyClient();
  await post(`{"logger": "indigo_crash",\n"tags": {"path": ""}, "exception": {"values": [
    {"type": "Oops", "value": "Oops exception: a \\"b\\"\nc\td.", "user": {"id": 0}}]}}`);
  const [occurrence] = (await groups())[0].occurrences.nodes;
  expect(occurrence).toMatchObject({ type: 'Oops', message: 'a "b"\nc\td', userId: '0' });
  expect(occurrence.tags).toEqual({});
});

describe.skipIf(!data)("crashy's own output", () => {
  test('makes one group of the JSON and the text of each crash', async () => {
    const { sheaf, post, groups } = await crashyClient();
    // Only the JSON names an environment.
    await sheaf.configure({ separateEnvironments: false });
    for (const name of ['assertion', 'exception', 'multiline', 'segfault'])
      for (const form of ['json', 'txt'])
        await post(readFileSync(join(data, 'crashy', `${name}.${form}`)));
    const found = (await groups()).map(({ count, occurrences }) => [
      occurrences.nodes[0].type,
      count,
    ]);
    expect(Object.fromEntries(found)).toEqual({
      assert: 2,
      'unsigned int': 2,
      'std::runtime_error': 2,
      SIGSEGV: 2,
    });
  });
});
