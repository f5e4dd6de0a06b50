// The calls of Sentry's build tools, as sentry-cli makes them. A slow test runs the real Vite plugin.
import { createHash } from 'node:crypto';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { sweepChunks } from '../../server/store/artifacts/upload-chunks.js';
import { record } from '../minidump/build-dump.js';
import { symbolsWith } from '../minidump/scenarios.js';
import { ADMIN_TOKEN } from '../support/client.js';
import { startSheaf } from '../support/server.js';
import { functionsOf, mapOf, thrownIn } from '../support/source-maps.js';

const sha1 = (bytes) => createHash('sha1').update(bytes).digest('hex');

function bundleOf(files) {
  const parts = [Buffer.from('SYSB\u0002\0\0\0')];
  const directory = Object.entries(files).flatMap(([path, text]) => {
    const [name, data] = [Buffer.from(path), deflateRawSync(text)];
    const sizes = (at) => [
      [at, 2, 8],
      [at + 6, 4, crc32(text)],
      [at + 10, 4, data.length],
      [at + 14, 4, text.length],
      [at + 18, 2, name.length],
    ];
    const offset = Buffer.concat(parts).length;
    parts.push(record(30, [[0, 4, 0x04034b50], ...sizes(8)]), name, data);
    return [record(46, [[0, 4, 0x02014b50], ...sizes(10), [42, 4, offset]]), name];
  });
  const [body, list, count] = [
    Buffer.concat(parts),
    Buffer.concat(directory),
    directory.length / 2,
  ];
  return Buffer.concat([
    body,
    list,
    record(22, [
      [0, 4, 0x06054b50],
      [8, 2, count],
      [10, 2, count],
      [12, 4, list.length],
      [16, 4, body.length],
    ]),
  ]);
}

function bundleWith(maps) {
  const files = Object.keys(maps).flatMap((name) => [
    [
      `${name}.js`,
      {
        type: 'minified_source',
        url: `~/js/${name}.js`,
        headers: { Sourcemap: `../maps/${name}.map` },
      },
    ],
    [name, { type: 'source_map', url: `~/maps/${name}.map` }],
  ]);
  return bundleOf({
    ...maps,
    'manifest.json': JSON.stringify({ files: Object.fromEntries(files) }),
  });
}

async function call(sheaf, path, body, token = ADMIN_TOKEN) {
  const response = await fetch(`${sheaf.url}/api/0/${path}/`, {
    headers: { authorization: `Bearer ${token}` },
    ...(body && { method: 'POST', body: body instanceof FormData ? body : JSON.stringify(body) }),
  });
  return { status: response.status, ...(await response.json()) };
}

function sendChunk(sheaf, bytes, token, name = sha1(bytes)) {
  const form = new FormData();
  form.set('file_gzip', new Blob([gzipSync(bytes)]), name);
  return call(sheaf, 'organizations/any/chunk-upload', form, token);
}

function assemble(sheaf, chunks, more, token) {
  const body = {
    checksum: sha1(Buffer.concat(chunks)),
    chunks: chunks.map(sha1),
    projects: ['default'],
    version: '1',
    ...more,
  };
  return call(sheaf, 'organizations/any/artifactbundle/assemble', body, token);
}

test('chunks that went to several servers make one bundle, and are then swept up', async () => {
  const first = await startSheaf();
  const second = await startSheaf({ location: first.location });
  const bundle = bundleWith({ app: mapOf(['pay']), admin: mapOf(['refund']) });
  const chunks = [bundle.subarray(0, 100), bundle.subarray(100, 333), bundle.subarray(333)];
  expect(await call(first, 'organizations/any/chunk-upload')).toMatchObject({
    url: `${first.url}/api/0/organizations/any/chunk-upload/`,
  });
  await Promise.all([
    sendChunk(first, chunks[0]),
    sendChunk(second, chunks[0]),
    sendChunk(second, chunks[2]),
  ]);
  expect(await assemble(second, chunks)).toMatchObject({
    state: 'not_found',
    missingChunks: [sha1(chunks[1])],
  });
  await sendChunk(first, chunks[1]);
  expect(await assemble(second, chunks)).toEqual({ status: 200, state: 'ok', missingChunks: [] });

  const reports = await second.report([thrownIn('js/app.js', [0]), thrownIn('js/admin.js', [0])]);
  expect(await Promise.all(reports.map((report) => functionsOf(first, report)))).toEqual([
    ['pay'],
    ['refund'],
  ]);
  const { database } = first.services;
  await sweepChunks(database);
  expect(await database.prisma.artifact.count()).toBe(5);
  await database.write(({ prisma }) =>
    prisma.artifact.updateMany({ data: { createdAt: new Date(Date.now() - 3_700_000) } }),
  );
  await sweepChunks(database);
  expect(await database.prisma.artifact.count()).toBe(2);
});

test('only a write token uploads, to its own project, from its own chunks', async () => {
  const sheaf = await startSheaf();
  const { ingestKey } = await sheaf.createProject('other');
  const [reader, own, foreign] = await Promise.all(
    [['READ'], ['WRITE', 'default'], ['WRITE', 'other']].map(
      async (args) => (await sheaf.createToken(...args)).secret,
    ),
  );
  const chunks = [bundleWith({ app: mapOf(['pay']) })];
  const sent = await Promise.all(
    ['unknown', ingestKey, reader, own].map((token) => sendChunk(sheaf, chunks[0], token)),
  );
  expect(sent.map(({ status }) => status)).toEqual([401, 403, 403, 200]);
  expect(await assemble(sheaf, chunks, {}, foreign)).toMatchObject({
    status: 403,
    detail: expect.any(String),
  });
  expect(await assemble(sheaf, chunks, { projects: ['other'] }, foreign)).toMatchObject({
    state: 'not_found',
  });
  expect(await assemble(sheaf, chunks, { projects: ['typo'] })).toMatchObject({
    status: 404,
    detail: expect.stringContaining('typo'),
  });
  const release = (token) =>
    call(sheaf, 'organizations/any/releases', { version: '1', projects: ['default'] }, token);
  expect([await release(own), await release(foreign)]).toMatchObject([
    { version: '1' },
    { status: 403 },
  ]);
  expect(await assemble(sheaf, chunks, {}, own)).toMatchObject({ state: 'ok' });
});

test.each([
  [
    'no archive',
    Buffer.from('SYSB and no more, however long it goes on'),
    {},
    'not a whole ZIP archive',
  ],
  ['no manifest', bundleOf({ a: 'b' }), {}, 'no manifest.json'],
  ['no map', bundleWith({}), {}, 'has no source map'],
  [
    'one bad map',
    bundleWith({ app: mapOf(['pay']), bad: '{' }),
    {},
    'Stored 1 of 2 maps. ~/maps/bad.map: This is not',
  ],
  [
    'no release and no id',
    bundleWith({ app: mapOf(['pay']) }),
    { version: null },
    'no release was given',
  ],
  ['another checksum', bundleWith({}), { checksum: sha1('') }, 'checksum'],
])('a bundle with %s fails the upload, and says why', async (_what, bundle, more, why) => {
  const sheaf = await startSheaf();
  expect(await sendChunk(sheaf, bundle, ADMIN_TOKEN, sha1('other'))).toMatchObject({ status: 400 });
  await sendChunk(sheaf, bundle);
  expect(await assemble(sheaf, [bundle], more)).toMatchObject({
    state: 'error',
    detail: expect.stringContaining(why),
  });
});

test('debug files are native symbols or ProGuard mappings', async () => {
  const sheaf = await startSheaf();
  const files = {
    'app.sym': symbolsWith(),
    [`/proguard/${'a'.repeat(32)}.txt`]: 'shop.Cart -> a:\n',
    'Shop.dwarf': 'other',
  };
  for (const text of Object.values(files)) await sendChunk(sheaf, Buffer.from(text));
  const asked = Object.entries(files).map(([name, text]) => [
    sha1(text),
    { name, chunks: [sha1(text)] },
  ]);
  const answer = await call(
    sheaf,
    'projects/any/default/files/difs/assemble',
    Object.fromEntries(asked),
  );
  expect(asked.map(([checksum]) => answer[checksum].state)).toEqual(['ok', 'ok', 'error']);
  const { artifacts } = await sheaf.query('{ artifacts(project: "default") { nodes { kind } } }');
  expect(artifacts.nodes).toEqual([{ kind: 'proguard' }, { kind: 'native' }]);
});
