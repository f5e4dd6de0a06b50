import { buildSchema, getOperationAST, parse } from 'graphql';
import { expect, test } from 'vitest';
import { checkDepthAndCost } from '../../server/api/graphql/transport/query-size.js';
import { byHash, outcomeOf, postJson, withHash } from '../support/batches.js';
import { REPORT } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf, startSheaf } from '../support/server.js';

const newProject = shareSheaf();
const PLAIN = { query: '{ __typename }' };
const reportOf = ({ slug }, errors) => ({ query: REPORT, variables: { project: slug, errors } });
const countOf = ({ slug }) => ({ query: `{ groups(project: "${slug}") { nodes { count } } }` });
const outcomes = async (sheaf, batch) => (await postJson(sheaf, batch)).map(outcomeOf);

test('operations run in order, and each fails by itself', async () => {
  const sheaf = await newProject();
  const answers = await postJson(sheaf, [
    countOf(sheaf),
    reportOf(sheaf, [bug('a')]),
    { query: '{ "' },
    { query: '{ absent }' },
    null,
    { query: `subscription { groupCreated(project: "${sheaf.slug}") { id } }` },
    countOf(sheaf),
  ]);
  expect(answers.map(outcomeOf).slice(1, -1)).toEqual([
    'ok',
    'GRAPHQL_PARSE_FAILED',
    'GRAPHQL_VALIDATION_FAILED',
    'BAD_REQUEST',
    'BAD_INPUT',
  ]);
  expect(answers[5].errors[0].message).toContain('A subscription cannot be in a batch');
  expect([answers[0], answers[6]].map(({ data }) => data.groups.nodes)).toEqual([
    [],
    [{ count: 1 }],
  ]);
});

test('a batch has from 1 to 50 operations', async () => {
  const sheaf = await newProject();
  const batchOf = (length) => postJson(sheaf, Array(length).fill(PLAIN));
  expect(await batchOf(50)).toHaveLength(50);
  expect(outcomeOf(await batchOf(51))).toBe('batchOperations');
  expect(outcomeOf(await batchOf(0))).toBe('BAD_INPUT');
});

const withJson = (project, metadata, uses = 1) => ({
  query: `query ($e: ErrorInput!) { ${times(uses, (at) => `a${at}: explainGrouping(project: "${project}", error: $e) { __typename }`).join()} }`,
  variables: { e: { message: 'a', metadata } },
});

test.each([
  [
    'queryCost',
    (slug) => ({
      query: `{ groups(project: "${slug}", first: 150) { nodes { occurrences(first: 100) { nodes { id } } } } }`,
    }),
  ],
  ['queryFields', () => ({ query: `{ ${times(600, (at) => `a${at}: __typename`).join()} }` })],
  ['queryRepeats', () => ({ query: `{ ${'__typename '.repeat(400)} }` })],
  [
    'queryTokens',
    (slug) => ({
      query: `{ groups(project: "${slug}", filter: { status: [${'OPEN '.repeat(110_000)}] }) { __typename } }`,
    }),
  ],
  [
    'batchSize',
    (slug) =>
      reportOf(
        { slug },
        times(600, () => bug('a')),
      ),
  ],
  ['variableValues', (slug) => withJson(slug, { list: times(60_000, () => 0) })],
  ['variableRepeats', (slug) => withJson(slug, { text: 'x'.repeat(600_000) }, 3)],
])('%s holds for the batch as a whole', async (limit, make) => {
  const sheaf = await newProject();
  const operation = make(sheaf.slug);
  expect(await outcomes(sheaf, [operation, operation])).toEqual(['ok', limit]);
  expect(outcomeOf(await postJson(sheaf, operation))).toBe('ok');
});

test('the answers share maxAnswerBytes, and no operation runs once that is spent', async () => {
  const sheaf = await startSheaf({ maxAnswerBytes: 2 ** 20 });
  await sheaf.report(times(80, () => bug('a', { message: 'word '.repeat(1600) })));
  const query =
    '{ groups(project: "default") { nodes { occurrences(first: 80) { nodes { message } } } } }';
  expect(await outcomes(sheaf, [{ query }, { query }, reportOf(sheaf, [bug('b')])])).toEqual([
    'ok',
    'maxAnswerBytes',
    'maxAnswerBytes',
  ]);
  expect(await sheaf.groups('count')).toEqual([{ count: 80 }]);
});

test('a long body may be a batch', async () => {
  const sheaf = await newProject();
  const errors = times(400, () => bug('a', { metadata: { text: 'word '.repeat(100) } }));
  const report = reportOf(sheaf, errors);
  const answers = await postJson(sheaf, [report, report, countOf(sheaf)]);
  expect(answers[2].data.groups.nodes).toEqual([{ count: 800 }]);
});

test('`last` costs what `first` does, where it is the size of a page', () => {
  const schema = buildSchema(
    'type Query { page(first: Int, last: Int): Query, preview(last: Int): Query, id: ID }',
  );
  const check =
    (args, field = 'page') =>
    () => {
      const document = parse(`{ ${field}(${args}) { ${field}(${args}) { id } } }`);
      checkDepthAndCost(schema, document, getOperationAST(document), {});
    };
  expect(check('last: 200')).not.toThrow();
  expect(check('last: 300', 'preview')).not.toThrow();
  for (const args of ['first: 300', 'last: 300', 'first: 1, last: 300'])
    expect(check(args)).toThrow('queryCost');
});

test('a query is known by its hash once it was sent, by POST, by GET and in a batch', async () => {
  const sheaf = await newProject();
  const query = '{ known: __typename }';
  const get = (operation) =>
    fetch(
      `${sheaf.url}/graphql?${new URLSearchParams({ extensions: JSON.stringify(operation.extensions) })}`,
    );
  const missed = await get(byHash(query));
  expect([missed.status, missed.headers.get('cache-control')]).toEqual([200, 'no-store']);
  expect(await missed.json()).toEqual({
    errors: [
      { message: 'PersistedQueryNotFound', extensions: { code: 'PERSISTED_QUERY_NOT_FOUND' } },
    ],
  });
  const answer = { data: { known: 'Query' } };
  expect(await postJson(sheaf, withHash(query))).toEqual(answer);
  expect(await postJson(sheaf, byHash(query))).toEqual(answer);
  expect(await (await get(byHash(query))).json()).toEqual(answer);
  expect(await outcomes(sheaf, [byHash('{ other }'), byHash(query)])).toEqual([
    'PERSISTED_QUERY_NOT_FOUND',
    'ok',
  ]);
  await postJson(sheaf, withHash(REPORT));
  expect((await get(byHash(REPORT))).status).toBe(405);
});

test('a wrong hash or version is refused, and nothing is kept', async () => {
  const sheaf = await newProject();
  const named = byHash('{ wanted: __typename }');
  const response = await sheaf.post(JSON.stringify({ ...named, ...PLAIN }));
  expect(response.status).toBe(400);
  expect(outcomeOf(await response.json())).toBe('PERSISTED_QUERY_MISMATCH');
  const persistedQuery = { ...named.extensions.persistedQuery, version: 2 };
  expect(await outcomes(sheaf, [named, { extensions: { persistedQuery } }])).toEqual([
    'PERSISTED_QUERY_NOT_FOUND',
    'BAD_INPUT',
  ]);
});

test('long queries are not kept, and the least recently used make room', async () => {
  const sheaf = await newProject();
  const padded = (name, length) => `{ ${name}: __typename }`.padEnd(length);
  const queries = [...times(90, (at) => padded(`a${at}`, 50_000)), padded('long', 50_001)];
  for (const query of queries) expect(outcomeOf(await postJson(sheaf, withHash(query)))).toBe('ok');
  expect(await outcomes(sheaf, [queries[0], ...queries.slice(-2)].map(byHash))).toEqual([
    'PERSISTED_QUERY_NOT_FOUND',
    'ok',
    'PERSISTED_QUERY_NOT_FOUND',
  ]);
});
