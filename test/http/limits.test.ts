import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { getIntrospectionQuery } from 'graphql';
import { expect, test } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

const body = (errors) =>
  JSON.stringify({ query: REPORT, variables: { project: 'default', errors } });
const refusalIn = async (response) => ({
  status: response.status,
  ...(await response.json()).errors[0].extensions,
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])(
  'takes a %s body, unless it is too large once decompressed, or broken',
  async (encoding, compress) => {
    const sheaf = await startSheaf({ maxBodyBytes: 10_000 });
    const post = (content) => sheaf.post(content, { 'content-encoding': encoding });
    expect((await post(compress(body([bug('a')])))).status).toBe(200);
    expect(await refusalIn(await post(compress(body([bug('a'.repeat(20_000))]))))).toEqual({
      status: 413,
      code: 'LIMIT_EXCEEDED',
      limit: 'maxBodyBytes',
      maximum: 10_000,
    });
    expect(await refusalIn(await post('not compressed'))).toEqual({
      status: 400,
      code: 'BAD_INPUT',
    });
    expect(await sheaf.groups()).toEqual([{ title: 'a', count: 1 }]);
  },
);

test('refuses a large body, whether or not it states its length', async () => {
  const sheaf = await startSheaf({ maxBodyBytes: 10_000 });
  const large = body([bug('a'.repeat(2e6))]);
  const chunked = await fetch(`${sheaf.url}/graphql`, {
    method: 'POST',
    body: new Blob([large]).stream(),
    duplex: 'half',
  });
  for (const response of [chunked, await sheaf.post(large)]) {
    expect(await refusalIn(response)).toMatchObject({ status: 413, limit: 'maxBodyBytes' });
  }
});

const nested = (depth, open, inner, close) => open.repeat(depth) + inner + close.repeat(depth);
const groups = (fields, args = '') =>
  `{ groups(project: "default" ${args}) { nodes { ${fields} } } }`;
const doubling = times(
  30,
  (index) => `fragment F${index} on Group { project { id } ...F${index + 1} ...F${index + 1} }`,
);

const OVERSIZED = [
  [
    'batchSize',
    `mutation ($e: [ErrorInput!]!) { ${times(2, (index) => `a${index}: reportErrors(project: "default", errors: $e) { groupId }`).join(' ')} }`,
    { e: times(501, () => bug('a')) },
  ],
  ['batchSize', REPORT, { project: 'default', errors: times(1001, () => bug('a')) }],
  [
    'nesting',
    REPORT,
    { project: 'default', errors: [bug('a', { metadata: JSON.parse(nested(100, '[', '', ']')) })] },
  ],
  ['nesting', nested(50_000, '{ a ', '', '}')],
  ['queryTokens', `{ a(b: [${'1 '.repeat(200_001)}]) }`],
  ['queryFields', groups('id '.repeat(20_000))],
  ['queryDepth', groups(nested(8, 'latestOccurrence { group { ', 'id', ' } }'))],
  [
    'queryCost',
    `query ($n: Int = 200) ${groups('occurrences(first: $n) { nodes { key { id } } }', 'first: $n')}`,
  ],
  ['queryCost', `${groups('...F0')} ${doubling.join(' ')} fragment F30 on Group { id }`],
];

test.each(OVERSIZED)(
  'names the %s limit, over HTTP and graphql-ws',
  async (limit, text, variables) => {
    const sheaf = await startSheaf();
    const extensions = { code: 'LIMIT_EXCEEDED', limit };
    expect(await sheaf.refusal(text, variables)).toMatchObject({
      ...extensions,
      message: expect.stringContaining(limit),
    });
    const heard = await sheaf.subscribe(text, variables);
    await eventually(() => expect(heard.errors).toMatchObject([{ extensions }]));
  },
);

test('variables nested far beyond the call stack are refused like any others', async () => {
  const sheaf = await startSheaf();
  const deep = body([{ type: 'HERE' }]).replace(
    '{"type":"HERE"}',
    nested(100_000, '{"causes":[', '', ']}'),
  );
  expect(await refusalIn(await sheaf.post(deep))).toMatchObject({ limit: 'nesting' });
});

test('introspection is within the limits, and needs no token', async () => {
  const sheaf = await startSheaf();
  expect((await sheaf.as('').query(getIntrospectionQuery())).__schema.queryType.name).toBe('Query');
});

test('every kind of mistake has a code', async () => {
  const sheaf = await startSheaf();
  expect(await sheaf.refusal('{')).toMatchObject({ code: 'GRAPHQL_PARSE_FAILED' });
  expect(await sheaf.refusal('{ absent }')).toMatchObject({ code: 'GRAPHQL_VALIDATION_FAILED' });
  expect(
    await sheaf.refusal(REPORT, { project: 'default', errors: [{ message: 5 }] }),
  ).toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringContaining('errors[0].message'),
  });
  expect(await refusalIn(await sheaf.post('{"query":'))).toMatchObject({
    status: 400,
    code: 'BAD_REQUEST',
  });
  expect(await refusalIn(await sheaf.post('x', { 'content-encoding': 'lzma' }))).toMatchObject({
    status: 415,
  });
  expect(await refusalIn(await fetch(`${sheaf.url}/absent`))).toEqual({
    status: 404,
    code: 'NOT_FOUND',
  });
  expect(await refusalIn(await sheaf.as('').post(body([bug('a')])))).toEqual({
    status: 401,
    code: 'UNAUTHENTICATED',
  });
});
