import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { identifyModel } from '../../../plugins/embedding/encoder/folder.js';
import { loadEncoder } from '../../../plugins/embedding/encoder/index.js';
import { RUNTIMES } from '../../../plugins/embedding/encoder/runtime.js';
import { hubAccess } from '../../../server/features/semantic/hub.js';
import { jsonLines, runSheaf, spawnSheaf, variablesFor } from '../../support/command.js';
import { reportAll } from '../../support/compass.js';
import { isAvailable } from '../../support/outside.js';
import { findRecommendedModel } from '../../support/published-model.js';
import { migratedDatabase } from '../../support/scratch.js';
import { startSheaf } from '../../support/server.js';

/** The reference is rounded to 16 bits, which is off by up to 0.000015. */
const TOLERANCE = 0.00005;

const recommended = await findRecommendedModel();
/** At 480 MB, this one is tested only on request. */
const multilingual = process.env.SHEAF_TEST_MULTILINGUAL_MODEL;
const hubAnswers = await fetch(`${hubAccess().hub}/api/models/Xenova/all-MiniLM-L6-v2`).then(
  ({ ok }) => ok,
  () => false,
);
const hasHub = isAvailable('the Hugging Face hub', hubAnswers);

/** The texts whose vectors are not those of test/fixtures/models/make-reference.py. */
async function textsUnlikeReference(name, folder, runtime) {
  const reference = jsonLines(readFileSync(`test/fixtures/models/${name}.jsonl`, 'utf8'));
  const encoder = await loadEncoder(folder, [runtime]);
  onTestFinished(() => encoder.close());
  const vectors = await encoder.embed(reference.map(({ text }) => text));
  expect(vectors.map(({ length }) => length)).toEqual(Array(17).fill(384));
  return reference.flatMap(({ text, vector }, row) => {
    const packed = Buffer.from(vector, 'base64');
    const gaps = vectors[row].map((value, i) =>
      Math.abs(value - packed.readInt16LE(2 * i) / 32767),
    );
    return Math.max(...gaps) < TOLERANCE ? [] : [`${text}: off by ${Math.max(...gaps)}`];
  });
}

async function nearestTitle(sheaf, text) {
  const { searchGroups } = await sheaf.query(
    `{ searchGroups(project: "default", text: "${text}", first: 1) { group { title } } }`,
  );
  return searchGroups[0].group.title;
}

describe.runIf(recommended)('all-MiniLM-L6-v2', () => {
  test.each(RUNTIMES)('gives the vectors of sentence-transformers on %s', async (runtime) => {
    expect(await textsUnlikeReference('all-MiniLM-L6-v2', recommended, runtime)).toEqual([]);
  });

  test.runIf(hasHub)('is pulled from the hub, and serves on onnxruntime-node', async () => {
    const { dataDir } = await migratedDatabase();
    // Reaching the hub may take this machine's certificates and HF_ variables.
    const pulled = await runSheaf(['model', 'pull', '--data-dir', dataDir], { env: process.env });
    expect(pulled.code, pulled.stderr).toBe(0);
    const identity = await identifyModel(recommended);
    expect(await identifyModel(join(dataDir, 'models/Xenova/all-MiniLM-L6-v2'))).toBe(identity);

    const args = ['--embedding-model', 'recommended'];
    const sheaf = await spawnSheaf({ args, env: variablesFor({ dataDir }) });
    await reportAll(sheaf, 'The parcel was never delivered', 'Wrong password', 'The disk is full');
    expect(await nearestTitle(sheaf, 'lost shipment')).toBe('The parcel was never delivered');
    const status = { model: `embedding@1:${identity}`, runtime: 'onnxruntime-node' };
    expect(await sheaf.query('{ embedding(project: "default") { model runtime } }')).toEqual({
      embedding: status,
    });
    expect(jsonLines((await sheaf.stop('SIGTERM')).stderr)).toContainEqual(
      expect.objectContaining({ msg: 'Embedding is on', ...status }),
    );
  });
});

describe.runIf(multilingual)('paraphrase-multilingual-MiniLM-L12-v2', () => {
  test.each(RUNTIMES)('gives the vectors of sentence-transformers on %s', async (runtime) => {
    const name = 'paraphrase-multilingual-MiniLM-L12-v2';
    expect(await textsUnlikeReference(name, multilingual, runtime)).toEqual([]);
  });

  test('finds a message from another language', async () => {
    const sheaf = await startSheaf({ embeddingModel: multilingual });
    const titles = {
      'the disk is full': 'Kein Speicherplatz mehr auf der Festplatte',
      'database connection timed out': '数据库连接超时',
      'wrong password': 'Неверный пароль',
      'file not found': 'ファイルが見つかりません',
      'la tarjeta fue rechazada': 'The card was declined',
    };
    await reportAll(sheaf, ...Object.values(titles));
    for (const [text, title] of Object.entries(titles))
      expect(await nearestTitle(sheaf, text)).toBe(title);
  });
});
