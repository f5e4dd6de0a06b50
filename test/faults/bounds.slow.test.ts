import fc from 'fast-check';
import { getIntrospectionQuery } from 'graphql';
import { beforeAll, expect, test } from 'vitest';
import { REPORT } from '../support/client.js';
import { spawnSheaf, variablesFor } from '../support/command.js';
import { bug, times } from '../support/errors.js';
import { scratchFolder, untilFileEnds } from '../support/scratch.js';
import {
  FILLERS,
  manyAliases,
  ROUTES,
  sendZipped,
  withLongCauses,
  wordsOf,
} from './costly-requests.js';

const onEnd = untilFileEnds();
let sheaf;

async function start(dataDir) {
  const env = { NODE_OPTIONS: '--max-old-space-size=256', SHEAF_EMBEDDING_MODEL: 'off' };
  return spawnSheaf({ onEnd, env: { ...variablesFor({ dataDir }), ...env } });
}

beforeAll(async () => {
  sheaf = await start(scratchFolder(onEnd));
});

const expectAlive = async (server = sheaf) =>
  expect(await server.report([bug('alive')])).toHaveLength(1);

test.each(Object.keys(ROUTES))('%s takes or refuses any body under a small heap', async (route) => {
  const { ingestKey } = (await sheaf.query('{ project(slug: "default") { ingestKey } }')).project;
  const fillers = fc.constantFrom(...Object.keys(FILLERS));
  const sizes = fc.constantFrom(40_000, 120_000, 2_000_000, 20_000_000);
  const property = fc.asyncProperty(fillers, sizes, async (filler, bytes) => {
    const request = ROUTES[route](FILLERS[filler](bytes), ingestKey);
    expect((await sendZipped(sheaf.url, ingestKey, request)).status).toBeLessThan(500);
    await expectAlive();
  });
  const examples = [['empty objects', 20_000_000]];
  await fc.assert(property, { seed: route.length, numRuns: 4, examples, endOnFailure: true });
});

test('introspection works without a token, but not a million times over', async () => {
  const stranger = sheaf.as('');
  expect((await stranger.query(getIntrospectionQuery())).__schema.types.length).toBeGreaterThan(
    100,
  );
  expect(await stranger.refusal(manyAliases(100))).toMatchObject({ limit: 'maxAnswerBytes' });
  await expectAlive();
});

test('faults and uses of a large variable do not multiply it', async () => {
  const unknown = Object.fromEntries(times(60, (n) => [`u${n}`, 1]));
  const errors = [{ message: 'x'.repeat(15e6), ...unknown }];
  expect(await sheaf.refusal(REPORT, { errors })).toMatchObject({ code: 'BAD_INPUT' });
  const reusing = `mutation ($v: ErrorInput!) { reportErrors(project: "default", errors: [${'$v '.repeat(1000)}]) { groupId } }`;
  expect(await sheaf.refusal(reusing, { v: withLongCauses(1) })).toMatchObject({
    limit: 'variableRepeats',
  });
  await expectAlive();
});

test('an answer is bounded in what it reads and in what it holds', async () => {
  const big = sheaf.in((await sheaf.createProject('big')).slug);
  const metadata = Object.fromEntries(times(6, (n) => [`k${n}`, wordsOf(n, 7500)]));
  for (let batch = 0; batch < 9; batch += 1)
    await big.report(
      times(200, () => bug(`b${'x'.repeat(batch)}`, { metadata, groupKey: `${batch}` })),
    );
  const asking = (first, fields) =>
    `{ groups(project: "big", first: 9) { nodes { occurrences(first: ${first}) { nodes { ${fields} } } } } }`;
  expect((await big.query(asking(20, 'metadata'))).groups.nodes).toHaveLength(9);
  for (const query of [asking(1000, 'id'), asking(20, 'a: metadata b: metadata c: metadata')])
    expect(await big.refusal(query)).toMatchObject({ limit: 'maxAnswerBytes' });
  await expectAlive();
});

test('long errors of many bugs fit in memory, also after a restart', async () => {
  const dataDir = scratchFolder();
  const first = await start(dataDir);
  for (let n = 0; n < 280; n += 20) await first.report(times(20, (at) => withLongCauses(n + at)));
  await first.stop('SIGKILL');
  const second = await start(dataDir);
  await expectAlive(second);
  expect(
    (await second.query('{ groups(project: "default") { totalCount } }')).groups.totalCount,
  ).toBe(281);
});
