import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, runSheaf, spawnSheaf } from '../support/command.js';
import { startHub } from '../support/hub.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { transformerFiles } from '../support/transformer.js';

const pull = (hub, cwd, name = 'acme/tiny') =>
  runSheaf(['model', 'pull', name, '--hub', hub.url], { cwd });

test('a pulled model serves under its name, and a failed pull leaves it be', async () => {
  const [files, cwd] = [transformerFiles(), scratchFolder()];
  expect(await pull(await startHub(files), cwd)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('onnx/model.onnx: 0.0 of 0.0 MB'),
  });
  const flipped = Buffer.from(files['onnx/model.onnx']).fill(0, 100, 104);
  expect(
    await pull(await startHub(files, { served: { 'onnx/model.onnx': flipped } }), cwd),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("onnx/model.onnx does not match the hub's checksum"),
  });
  const models = join(cwd, 'sheaf-data/models');
  expect(readdirSync(models)).toEqual(['acme']);
  for (const [name, content] of Object.entries(files))
    expect(readFileSync(join(models, 'acme/tiny', name))).toEqual(content);

  const env = { SHEAF_ADMIN_TOKEN: 'test-admin-token' };
  const sheaf = await spawnSheaf({ args: ['--embedding-model', 'acme/tiny'], cwd, env });
  expect(await sheaf.query('{ embedding(project: "default") { isOn } }')).toEqual({
    embedding: { isOn: true },
  });
  expect((await sheaf.stop('SIGTERM')).code).toBe(0);
});

test.each([
  ['a short file', {}, { 'tokenizer.json': '{}' }, 'acme/tiny', /tokenizer.json does not match/],
  ['a model that does not run', { 'onnx/model.onnx': 'x' }, {}, 'acme/tiny', /protobuf/i],
  ['an unknown model', {}, {}, 'acme/other', /answered 404/],
])('%s is refused, and nothing is left', async (_, changes, served, name, why) => {
  const cwd = scratchFolder();
  const hub = await startHub({ ...transformerFiles(), ...changes }, { served });
  expect(await pull(hub, cwd, name)).toMatchObject({ code: 1, stderr: expect.stringMatching(why) });
  expect(readdirSync(join(cwd, 'sheaf-data/models'))).toEqual([]);
});

test('the log says why embedding is off', async () => {
  const sheaf = await spawnSheaf({ env: { SHEAF_EMBEDDING_MODEL: './nowhere' } });
  expect(jsonLines((await sheaf.stop('SIGTERM')).stderr)).toContainEqual(
    expect.objectContaining({ msg: 'Embedding is off', reason: expect.stringMatching(/nowhere/) }),
  );
});

test('files are merged by meaning when asked, and no model is loaded otherwise', async () => {
  const errors = [
    { label: 'a', message: 'No space left on device' },
    { label: 'a', message: 'The disk is full' },
    { label: 'b', message: 'The disk is full', type: 'QuotaError' },
    { label: 'c', message: 'Wrong password' },
  ];
  const file = scratchFile('errors.jsonl', errors.map((error) => JSON.stringify(error)).join('\n'));
  const on = ['--option', 'embedding.autoMerge=true', '--option', 'embedding.mergeThreshold=0.3'];
  const lines = jsonLines((await runSheaf(['group', file, '--format', 'jsonl', ...on])).stdout);
  const groups = lines.map(({ group }) => group);
  expect(groups.map((group) => groups.indexOf(group))).toEqual([0, 0, 2, 3]);
  expect(lines[1].strategy).toBe('embedding');
  const scored = await runSheaf(['evaluate', file, '--format', 'json', ...on]);
  expect(JSON.parse(scored.stdout).mean.f1).toBe(1);

  const env = { SHEAF_EMBEDDING_MODEL: './nowhere' };
  expect((await runSheaf(['group', file], { env })).code).toBe(0);
  expect((await runSheaf(['group', file, ...on], { env })).stderr).toMatch(/nowhere is no folder/);
});
