import { cpSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { RECOMMENDED_MODEL } from '../../server/features/semantic/model-folder.js';
import { eventually } from '../support/client.js';
import { hurryPollers } from '../support/clock.js';
import { jsonLines, runSheaf } from '../support/command.js';
import { reportAll } from '../support/compass.js';
import { startHub } from '../support/hub.js';
import { migratedDatabase, scratchFile, scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { modelFolder, transformerFiles } from '../support/transformer.js';

function useHubAt(url) {
  vi.stubEnv('HF_ENDPOINT', url);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** It has a tiny model, under the recommended one's name and commit. */
async function useHub(state = {}) {
  const hub = Object.assign(await startHub(transformerFiles(), RECOMMENDED_MODEL), state);
  useHubAt(hub.url);
  return hub;
}

const start = (location) => startSheaf({ embeddingModel: 'recommended', location });
const modelsOf = ({ dataDir }) => readdirSync(join(dataDir, 'models'));
const statusOf = async (sheaf) =>
  (await sheaf.query('{ embedding(project: "default") { isOn reason isBuiltIn } }')).embedding;
const expectOn = (sheaf) =>
  eventually(async () =>
    expect(await statusOf(sheaf)).toEqual({ isOn: true, reason: null, isBuiltIn: false }),
  );
const expectReason = (sheaf, why) =>
  eventually(async () => expect((await statusOf(sheaf)).reason).toMatch(why));

test('errors are taken in during the download, and a later start needs no hub', async () => {
  const hub = await useHub({ stalls: true });
  const sheaf = await start();
  await expectReason(sheaf, /is being downloaded \(onnx\/model.onnx: .* MB\)/);
  await reportAll(sheaf, 'disk full');
  hub.resume();
  await expectOn(sheaf);
  expect(await sheaf.query('{ searchGroups(project: "default", text: "disk") { score } }')).toEqual(
    {
      searchGroups: [{ score: expect.any(Number) }],
    },
  );
  await sheaf.close();

  hub.requests.length = 0;
  await expectOn(await start(sheaf.location));
  expect(hub.requests).toEqual([]);
});

test('a download that fails says why, and is tried again', async () => {
  hurryPollers(100);
  const hub = await useHub({ isDown: true });
  const sheaf = await start();
  // Nobody has to ask for that.
  await eventually(() => expect(hub.requests.length).toBeGreaterThan(1));
  await expectReason(sheaf, /Cannot pull Xenova.* answered 503. It will be tried again at /);
  hub.isDown = false;
  await expectOn(sheaf);
});

test.each([
  ['nowhere', /HF_ENDPOINT: use an http/],
  ['http://kim:secret@127.0.0.1:1', /^(?!.*secret).*HF_ENDPOINT: leave out the user/],
])('a hub at %s is refused', async (url, why) => {
  useHubAt(url);
  await expectReason(await start(), why);
});

test('two servers that download into one folder both get the model', async () => {
  const hub = await useHub({ stalls: true });
  const first = await start();
  await eventually(() => expect(hub.countStalled()).toBe(1));
  const second = await start(first.location);
  await eventually(() => expect(hub.countStalled()).toBe(2));
  hub.resume();
  await expectOn(first);
  // It marks the copy that is in use, which the second download must not replace.
  const folder = join(first.location.dataDir, 'models', RECOMMENDED_MODEL.name);
  writeFileSync(join(folder, 'mark'), '');
  hub.resume();
  await eventually(() => expect(modelsOf(first.location)).toEqual(['Xenova']));
  await expectOn(second);
  expect(readdirSync(folder)).toContain('mark');
});

test('a stop in mid-download leaves nothing, and what a kill left is removed', async () => {
  const hub = await useHub({ stalls: true });
  const location = await migratedDatabase();
  const [killed, alive] = ['.pull-killed', '.pull-alive'].map((name) =>
    join(location.dataDir, 'models', name),
  );
  for (const folder of [killed, alive]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(alive, 'model.onnx'), '');
  for (const folder of [killed, alive]) utimesSync(folder, 0, 0);
  const sheaf = await start(location);
  await eventually(() => expect(hub.countStalled()).toBe(1));
  await sheaf.close();
  expect(modelsOf(location)).toEqual(['.pull-alive']);
});

test('nothing is downloaded without the word, or if a folder has that name', async () => {
  const hub = await useHub();
  const plain = await startSheaf({ embeddingModel: undefined });
  expect(await statusOf(plain)).toMatchObject({ isOn: true, isBuiltIn: true });
  await expectReason(await startSheaf({ embeddingModel: RECOMMENDED_MODEL.name }), /is no folder/);
  const location = await migratedDatabase();
  cpSync(modelFolder(), join(location.dataDir, 'models/recommended'), { recursive: true });
  await expectOn(await start(location));
  expect(hub.requests).toEqual([]);
});

test('`sheaf group` downloads it when it merges by meaning', async () => {
  const { url } = await useHub();
  const file = scratchFile('errors.jsonl', '{"message":"disk full"}\n{"message":"full disks"}');
  const on = ['--option', 'embedding.autoMerge=true', '--option', 'embedding.mergeThreshold=0.1'];
  const cwd = scratchFolder();
  const env = { HF_ENDPOINT: url, SHEAF_EMBEDDING_MODEL: 'recommended' };
  const run = await runSheaf(['group', file, '--format', 'jsonl', ...on], { cwd, env });
  expect(jsonLines(run.stdout)[1]?.strategy, run.stderr).toBe('embedding');
  expect(modelsOf({ dataDir: join(cwd, 'sheaf-data') })).toEqual(['Xenova']);
});
