import { hash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { startSheaf } from '../support/server.js';
import { functionsOf, mapOf, thrownIn, upload } from '../support/source-maps.js';
import { mutation } from '../support/triage.js';

const MAP = mapOf(['charge']);
const APP = { path: 'js/app.js', release: '1' };
const LIST = `query ($search: String, $after: String) {
  artifacts(project: "default", search: $search, first: 1, after: $after) {
    totalCount pageInfo { endCursor } nodes { id kind size sha256 names { name path } }
  }
}`;

test('uploading needs a write or admin token for the project', async () => {
  const sheaf = await startSheaf();
  const { project } = await sheaf.query('{ project(slug: "default") { ingestKey } }');
  await sheaf.createProject('other');
  const secretOf = async (...given) => (await sheaf.createToken(...given)).secret;
  const tokens = [
    '',
    project.ingestKey,
    await secretOf('READ'),
    await secretOf('ADMIN', 'other'),
    await secretOf('WRITE', 'default'),
  ];
  const statuses = [];
  for (const token of tokens) statuses.push((await upload(sheaf, APP, MAP, { token })).status);
  expect(statuses).toEqual([401, 403, 403, 403, 200]);
});

test('content is stored once, under all its names', async () => {
  const sheaf = await startSheaf();
  const sha256 = hash('sha256', MAP);
  const gzip = { headers: { 'content-encoding': 'gzip' } };
  expect((await upload(sheaf, { ...APP, sha256 })).outcome).toBe('unknown');
  expect((await upload(sheaf, APP, gzipSync(MAP), gzip)).outcome).toBe('stored');
  expect((await upload(sheaf, APP, MAP)).outcome).toBe('unchanged');
  expect((await upload(sheaf, { ...APP, release: '2', sha256 })).outcome).toBe('named');
  const names = ['1', '2'].map((release) => ({
    name: `release:${release}/app.js`,
    path: APP.path,
  }));
  expect((await sheaf.query(LIST)).artifacts).toMatchObject({
    totalCount: 1,
    nodes: [{ kind: 'source-map', size: MAP.length, sha256, names }],
  });
  expect(await sheaf.services.database.prisma.artifactChunk.count()).toBe(1);
});

test('admins page, search and delete; errors keep their frames', async () => {
  const sheaf = await startSheaf();
  await upload(sheaf, APP, MAP);
  await upload(sheaf, { ...APP, release: '2' }, mapOf(['render']));
  const [before] = await sheaf.report([thrownIn(APP.path, [0])]);
  const { pageInfo } = (await sheaf.query(LIST)).artifacts;
  const { nodes } = (await sheaf.query(LIST, { after: pageInfo.endCursor })).artifacts;
  expect((await sheaf.query(LIST, { search: 'release:1/' })).artifacts).toMatchObject({
    totalCount: 1,
    nodes,
  });

  const deletion = mutation('deleteArtifact', { id: nodes[0].id }, '');
  const writer = sheaf.as((await sheaf.createToken('WRITE')).secret);
  for (const text of [LIST, deletion]) expect((await writer.refusal(text)).code).toBe('FORBIDDEN');
  await sheaf.query(deletion);
  expect((await sheaf.refusal(deletion)).code).toBe('NOT_FOUND');
  const [after] = await sheaf.report([thrownIn(APP.path, [0])]);
  expect([await functionsOf(sheaf, before), await functionsOf(sheaf, after)]).toEqual([
    ['charge'],
    ['t'],
  ]);
});

test('a file that is no use is refused with the cause, and not kept', async () => {
  const sheaf = await startSheaf();
  const linked = JSON.stringify({ sections: [{ offset: { line: 0, column: 0 }, url: 'a.map' }] });
  for (const [labels, body, cause, options] of [
    [APP, '', 'it is empty'],
    [APP, '<!doctype html>', 'not JSON'],
    [APP, MAP.slice(0, -9), 'not JSON'],
    [APP, '{"sources":[]}', 'mappings'],
    [APP, mapOf([], { mappings: '!?' }), 'not base64'],
    [APP, linked, 'sections.0.map'],
    [APP, MAP, 'not valid gzip', { headers: { 'content-encoding': 'gzip' } }],
    [{ path: 'app.js' }, MAP, 'no release was given'],
    [{ release: '1' }, MAP, 'nothing names its built file'],
    [{ ...APP, relaese: '1' }, MAP, 'relaese'],
  ]) {
    expect(await upload(sheaf, labels, body, options)).toMatchObject({
      status: 400,
      message: expect.stringContaining(cause),
    });
  }
  expect(await sheaf.services.database.prisma.artifact.count()).toBe(0);
});
