import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { WalkThread } from '../../server/features/native/dumps/walk-thread.js';
import { claimDump, findDump } from '../../server/store/queues/dumps.js';
import { ADMIN_TOKEN, eventually } from '../support/client.js';
import { times } from '../support/errors.js';
import { createRule, pattern } from '../support/rules.js';
import { startSheaf } from '../support/server.js';
import { formOf, NO_DUMP, withDumps } from './dumps.js';

const download = (sheaf, { path }, token = ADMIN_TOKEN) =>
  fetch(sheaf.url + path, { headers: { authorization: `Bearer ${token}` } });

async function expectNoFiles({ services }) {
  const { artifact, artifactChunk } = services.database.prisma;
  await eventually(async () =>
    expect((await artifact.count()) + (await artifactChunk.count())).toBe(0),
  );
}

test('an unreadable dump shows with its reason, and its files go with its group', async () => {
  const sheaf = await withDumps(await startSheaf());
  const large = randomBytes(2.5 * 2 ** 20);
  const fields = { prod: 'Shop', ver: '2', guid: 'g', gpu: 'none', password: 'hunter2' };
  const { state, problem, occurrence, files } = await sheaf.crash(large, fields, {
    'é <b>.html': '<b>',
  });
  expect([state, problem]).toEqual(['REPORTED', expect.stringMatching(/not a minidump/i)]);
  expect(occurrence).toMatchObject({ type: 'UnreadableMinidump', message: problem, app: 'Shop' });
  expect(occurrence).toMatchObject({ release: '2', userId: 'g', tags: { gpu: 'none' } });
  expect(occurrence.tags.password).not.toBe('hunter2');
  expect(large.equals(Buffer.from(await (await download(sheaf, files[0])).arrayBuffer()))).toBe(
    true,
  );
  expect(Object.fromEntries((await download(sheaf, files[1])).headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': 'attachment; filename="___b_.html"',
  });

  await sheaf.query('mutation ($id: ID!) { deleteGroup(id: $id) }', occurrence.group);
  await expectNoFiles(sheaf);
  expect([await sheaf.count(), (await download(sheaf, files[0])).status]).toEqual([0, 404]);
});

test("only a project's admins see its dumps", async () => {
  const sheaf = await withDumps(await startSheaf());
  const id = await sheaf.send(NO_DUMP);
  const { occurrence, files } = await sheaf.walked(id);
  await sheaf.createProject('other');
  const { secret: writer } = await sheaf.createToken('WRITE', 'default');
  const { secret: outsider } = await sheaf.createToken('ADMIN', 'other');
  for (const token of [writer, outsider, sheaf.ingestKey]) {
    expect((await download(sheaf, files[0], token)).status).toBe(403);
    for (const field of [`dump(id: "${id}") { id }`, 'dumps(project: "default") { totalCount }'])
      expect((await sheaf.as(token).refusal(`{ ${field} }`)).code).toBe('FORBIDDEN');
  }
  expect(await sheaf.as(writer).occurrence(occurrence.id, 'dump { id }')).toEqual({ dump: null });
  expect(await sheaf.occurrence(occurrence.id, 'dump { id }')).toEqual({ dump: { id } });
});

test("Sentry's route takes its event fields, and the rate limit covers dumps", async () => {
  const sheaf = await withDumps(await startSheaf({ errorsPerMinute: 1, errorBurst: 2 }));
  const url = `${sheaf.url}/api/1/minidump/?sentry_key=${sheaf.ingestKey}`;
  const forms = [
    { sentry: '{"release":"3","tags":{"gpu":"none"},"user":{"id":7}}' },
    { 'sentry[release]': '3', 'sentry[tags][gpu]': 'none', 'sentry[user][id]': '7' },
  ];
  for (const fields of forms) {
    const { occurrence } = await sheaf.walked(await sheaf.send(formOf(NO_DUMP, fields), { url }));
    expect([occurrence.release, occurrence.userId, occurrence.tags]).toEqual([
      '3',
      '7',
      { gpu: 'none' },
    ]);
  }
  const { status, headers } = await fetch(url, { method: 'POST', body: NO_DUMP });
  expect([status, headers.has('retry-after'), await sheaf.count()]).toEqual([429, true, 2]);
});

test("a project's queue is bounded by count and by bytes, and holds up no other", async () => {
  const sheaf = await withDumps(await startSheaf());
  const { database, dumps } = sheaf.services;
  const other = await sheaf.createProject('other');
  await dumps.close();
  const answer = async () => {
    const { status, headers } = await fetch(sheaf.minidumpUrl, { method: 'POST', body: NO_DUMP });
    return [status, headers.get('retry-after')];
  };
  const resize = (storedSize) =>
    database.write(({ prisma }) => prisma.artifact.updateMany({ data: { storedSize } }));
  await sheaf.send(NO_DUMP);
  await resize(2 ** 31);
  expect(await answer()).toEqual([503, '30']);
  await resize(1);

  await database.write(async ({ prisma }) => {
    const [dump, file] = [await prisma.dump.findFirst(), await prisma.artifact.findFirst()];
    const ids = times(998, (index) => 1000 + index);
    await prisma.dump.createMany({ data: ids.map((id) => ({ ...dump, id, uuid: `${id}` })) });
    await prisma.artifact.createMany({ data: ids.map((id) => ({ ...file, id, hash: null })) });
    await prisma.dumpFile.createMany({
      data: ids.map((id) => ({
        artifactId: id,
        projectId: 1,
        dumpId: id,
        name: 'a',
        isAttachment: false,
      })),
    });
  });
  expect([await answer(), await answer()]).toEqual([
    [200, null],
    [503, '30'],
  ]);
  await sheaf.send(NO_DUMP, { url: `${sheaf.url}/minidump/${other.ingestKey}` });
  const turns = [0, 1, 2].map((after) => claimDump(database, after));
  expect((await Promise.all(turns)).map(({ dump }) => dump.projectId)).toEqual([1, 2, 1]);
});

test('a refused upload says why, and leaves nothing behind', async () => {
  const sheaf = await withDumps(await startSheaf({ maxDumpBytes: 2 ** 21 }));
  const large = Buffer.alloc(2 ** 22);
  const unfinished =
    '--b\r\nContent-Disposition: form-data; name="upload_file_minidump"; filename="a"\r\n\r\nMDMP';
  const cases = [
    [{ body: formOf(large, {}, { log: 'x' }) }, 413, 'maxDumpBytes'],
    [{ body: gzipSync(large), headers: { 'content-encoding': 'gzip' } }, 413, 'maxDumpBytes'],
    [{ body: formOf(undefined, {}, { log: 'x' }) }, 400, 'upload_file_minidump'],
    [{ body: '' }, 400, 'as the body'],
    [
      { body: unfinished, headers: { 'content-type': 'multipart/form-data; boundary=b' } },
      400,
      'form',
    ],
  ];
  for (const [request, status, words] of cases) {
    const response = await fetch(sheaf.minidumpUrl, { method: 'POST', ...request });
    expect([response.status, await response.text()]).toEqual([
      status,
      expect.stringContaining(words),
    ]);
  }
  await expectNoFiles(sheaf);
  expect((await sheaf.crash(gzipSync(large))).problem).toContain('maxDumpBytes');
});

test('a dump that a rule drops keeps no files', async () => {
  const sheaf = await withDumps(await startSheaf());
  await createRule(sheaf, pattern('${a} not a minidump${b}', { drop: true }));
  expect(await sheaf.crash(NO_DUMP)).toMatchObject({
    state: 'DROPPED',
    occurrence: null,
    files: [],
  });
  await expectNoFiles(sheaf);
});

test('a walk that passes its time limit ends with a reason', async () => {
  const sheaf = await withDumps(await startSheaf());
  const { database } = sheaf.services;
  const walks = new WalkThread(database, 2 ** 20, { stepMs: 1, heapMb: 64 });
  const dump = await findDump(database, await sheaf.send(NO_DUMP));
  expect(await walks.walk(dump)).toEqual({ problem: 'It takes more than 0.001 s to read.' });
  await walks.close();
});
