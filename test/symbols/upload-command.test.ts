import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buffer } from 'node:stream/consumers';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { runSheaf } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { functionsOf, mapOf, thrownIn } from '../support/source-maps.js';

const ID = '85314830-023f-4cf1-a267-535f4e37bb17';

test('sheaf upload pairs scripts with maps, and says what became of each file', async () => {
  const sheaf = await startSheaf();
  const folder = scratchFolder();
  const files = {
    'bare.js': 'go()',
    'broken.js.map': '{"version":3,',
    'hidden.js.map': mapOf(['hidden']),
    'inline.js': `go()\n//# sourceMappingURL=data:application/json;base64,${btoa(mapOf(['inline']))}`,
    'logo.png': '',
    'marked.js': `go()\r\n//# sourceMappingURL=other%20name.map\r\n//# debugId=${ID}\r\n`,
    'other name.map': mapOf(['marked']),
    'site.css.map': mapOf([]),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const run = (token = ADMIN_TOKEN) =>
    runSheaf(['upload', folder, '--release', '1', '--url', sheaf.url, '--token', token]);

  const { code, stdout, stderr } = await run();
  expect(code).toBe(1);
  expect(stderr).toMatch(/^sheaf: broken.js.map: This is not a usable source map: it is not JSON/);
  expect(stdout.split('\n')).toEqual([
    'uploaded   inline.js',
    'uploaded   other name.map',
    'uploaded   hidden.js.map',
    'skipped    bare.js: it has no source map',
    'skipped    site.css.map: it is not the map of a script',
    'Not recognised: logo.png.',
    '3 uploaded, 0 unchanged, 1 refused, 2 skipped.',
    '',
  ]);
  const reports = await sheaf.report([
    thrownIn('inline.js', [0]),
    thrownIn('hidden.js', [0]),
    thrownIn('renamed.js', [0], { debugIds: { 'https://shop.example/renamed.js': ID } }),
  ]);
  const names = await Promise.all(reports.map((report) => functionsOf(sheaf, report)));
  expect(names.flat()).toEqual(['inline', 'hidden', 'marked']);
  expect((await run()).stdout).toContain('0 uploaded, 3 unchanged');
  expect(await run('wrong')).toMatchObject({ code: 1, stderr: expect.stringContaining('token') });
});

test("Faro's route keeps the good maps of an archive, and refuses what is no archive", async () => {
  const sheaf = await startSheaf();
  const send = async (body, token = ADMIN_TOKEN) => {
    const headers = { authorization: `Bearer 1:${token}`, 'content-type': 'application/gzip' };
    const response = await fetch(`${sheaf.url}/faro/app/default/sourcemaps/b1`, {
      method: 'POST',
      headers,
      body,
    });
    return `${response.status} ${await response.text()}`;
  };
  const archive = pack();
  archive.entry({ name: 'dist/bad.js.map' }, 'x');
  archive.entry({ name: 'dist/app.js.map' }, mapOf(['charge']));
  archive.finalize();
  const tar = await buffer(archive);
  const { project } = await sheaf.query('{ project(slug: "default") { ingestKey } }');
  expect(await send(gzipSync(tar), project.ingestKey)).toMatch(/^403/);
  for (const body of [
    tar,
    gzipSync(tar.subarray(0, 1600)),
    gzipSync('text '.repeat(999)),
    gzipSync(tar).subarray(0, 99),
  ])
    expect(await send(body)).toMatch(/^400/);
  expect(await send(gzipSync(tar))).toMatch(/^400 .*Stored 1 of 2 maps. dist\/bad.js.map/);
  const [report] = await sheaf.report([thrownIn('app.js', [0], { bundleId: 'b1' })]);
  expect(await functionsOf(sheaf, report)).toEqual(['charge']);
});
