import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadEncoder } from '../../plugins/embedding/encoder/index.js';
import { maskedWordings } from '../../training/faults.js';
import { recallAt, searchAll } from '../../training/recall.js';
import { SHIPPED_MODEL, trainingFaults, validationSplit } from '../../training/splits.js';
import { SETTINGS, train } from '../../training/train.js';
import { addScaled, dot, normalize } from '../../training/vectors.js';
import { tokenizerFiles } from '../../training/vocabulary.js';
import { writeModel } from '../../training/write-model.js';

const SMALL = { ...SETTINGS, dimensions: 64, steps: 0 };

function written(model) {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-model-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeModel(folder, model);
  return folder;
}

async function embed(folder, texts) {
  const encoder = await loadEncoder(folder);
  return encoder.embed(texts).finally(() => encoder.close());
}

test('training improves recall on families that it did not see', async () => {
  const { training, validation } = validationSplit();
  const faults = maskedWordings(validation);
  async function recallAfter(steps) {
    const vectors = await embed(written(train(training, { ...SMALL, steps })), faults.flat());
    return recallAt(
      5,
      searchAll(faults, (a, b) => dot(vectors[a], vectors[b])),
    );
  }
  expect(await recallAfter(300)).toBeGreaterThan((await recallAfter(0)) + 0.15);
});

test('the seed decides every byte of the model', () => {
  const faults = trainingFaults().slice(0, 20);
  const graphOf = (seed) => {
    const model = train(faults, { ...SMALL, dimensions: 4, steps: 5, seed });
    return readFileSync(join(written(model), 'onnx/model.onnx'));
  };
  const first = graphOf(1);
  expect([first.equals(graphOf(1)), first.equals(graphOf(2))]).toEqual([true, false]);
});

test('the written graph gives the mean of the trained vectors', async () => {
  const model = train(trainingFaults().slice(0, 20), { ...SMALL, steps: 20 });
  const expected = new Float32Array(model.dimensions);
  for (const token of ['cart', 'not_found']) {
    addScaled(expected, model.vectors[model.vocabulary.indexOf(token)], 1);
  }
  normalize(expected);
  const [vector] = await embed(written(model), ['CartsNotFound: <id>']);
  expect(dot(vector, expected)).toBeCloseTo(1, 3);
});

test('the shipped model is under 8 MB, and has the tokenizer that the data gives', () => {
  const sizes = readdirSync(SHIPPED_MODEL, { recursive: true }).map(
    (name) => statSync(join(SHIPPED_MODEL, name)).size,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(8e6);
  const { vocabulary } = train(trainingFaults(), { ...SMALL, dimensions: 1 });
  const shipped = JSON.parse(readFileSync(join(SHIPPED_MODEL, 'tokenizer.json'), 'utf8'));
  expect(shipped).toEqual(tokenizerFiles(vocabulary).tokenizer);
});

test.each([
  ['Invoice not found', 'No such bill', 'Invoice already exists'],
  ['Folder name is too long', 'Directory name exceeds the max length', 'Folder name is too short'],
  ['Error: zorblat is missing', 'Could not find zorblat', 'Error: quindle is missing'],
  ['数据库连接失败', '无法连接数据库', '用户密码错误'],
  ['Файл не найден', 'Не удалось найти файл', 'Доступ запрещён'],
])('the shipped model puts "%s" nearer to "%s" than to "%s"', async (...texts) => {
  const [query, same, other] = await embed(SHIPPED_MODEL, texts);
  expect(dot(query, same)).toBeGreaterThan(dot(query, other));
});
