import { describe, expect, onTestFinished, test } from 'vitest';
import { identifyModel } from '../../../plugins/embedding/encoder/folder.js';
import { loadEncoder } from '../../../plugins/embedding/encoder/index.js';
import { RUNTIMES } from '../../../plugins/embedding/encoder/runtime.js';
import { BUILT_IN_MODEL } from '../../../plugins/embedding/locations.js';
import { expectedVector, modelFolder, transformerFiles } from '../../support/transformer.js';

const near = (vector) => [...vector].map((value) => expect.closeTo(value, 4));
const expected = (tokens, options) => near(expectedVector(['[CLS]', ...tokens, '[SEP]'], options));

async function embed(folder, texts, runtimes) {
  const encoder = await loadEncoder(folder, runtimes);
  onTestFinished(() => encoder.close());
  return (await encoder.embed(texts)).map((vector) => [...vector]);
}

describe.each(RUNTIMES)('on %s', (runtime) => {
  test.each([
    { hasTypes: true, pooling: 'mean' },
    { hasTypes: false, pooling: 'mean' },
    { hasTypes: true, pooling: 'cls' },
  ])('a padded batch gives the values computed without ONNX: %o', async (options) => {
    const texts = ['No space left', 'DISKS full', '', 'zebra'];
    const tokens = [['no', 'space', 'left'], ['disk', '##s', 'full'], [], ['[UNK]']];
    expect(await embed(modelFolder(transformerFiles(options)), texts, [runtime])).toEqual(
      tokens.map((list) => expected(list, options)),
    );
  });
});

test('a long text is cut, and keeps its closing token', async () => {
  const folder = modelFolder(transformerFiles({ maxTokens: 4 }));
  expect(await embed(folder, ['no space left '.repeat(1e5)])).toEqual([expected(['no', 'space'])]);
});

test("a tokenizer's own padding and truncation, as all-MiniLM-L6-v2 has them, are read", async () => {
  const files = transformerFiles();
  const tokenizer = JSON.stringify({
    ...JSON.parse(files['tokenizer.json']),
    truncation: { direction: 'Right', max_length: 4, strategy: 'LongestFirst', stride: 0 },
    padding: { strategy: { Fixed: 4 }, direction: 'Right', pad_to_multiple_of: null, pad_id: 1 },
  });
  // An export for JavaScript has no files of sentence-transformers.
  const absent = { 'sentence_bert_config.json': undefined, '1_Pooling/config.json': undefined };
  const folder = modelFolder({ ...files, ...absent, 'tokenizer.json': tokenizer });
  expect(await embed(folder, ['disk', 'no space left'])).toEqual([
    expected(['disk']),
    expected(['no', 'space']),
  ]);
});

test('texts of many batches keep their order', async () => {
  const tokens = Array.from({ length: 70 }, (_, n) => Array((n * 5) % 9).fill(n % 2 ? 'no' : 'a'));
  const texts = tokens.map((list) => list.join(' '));
  expect(await embed(modelFolder(), texts)).toEqual(tokens.map((list) => expected(list)));
});

test('both runtimes give the built-in model the same vectors', async () => {
  const texts = ['Error: no space left on device', 'Zeitüberschreitung 超时 🙂'];
  const native = await embed(BUILT_IN_MODEL, texts, ['onnxruntime-node']);
  expect(Math.hypot(...native[0])).toBeCloseTo(1);
  expect(await embed(BUILT_IN_MODEL, texts, ['onnxruntime-web'])).toEqual(native.map(near));
});

test('a runtime that is missing gives way to the next', async () => {
  const vectors = await embed(modelFolder(), ['disk'], ['./missing.js', 'onnxruntime-web']);
  expect(vectors).toEqual([expected(['disk'])]);
  await expect(loadEncoder(modelFolder(), ['./missing.js'])).rejects.toThrow(/No ONNX runtime/);
});

test.each([
  [{ 'tokenizer.json': undefined }, /has no tokenizer.json/],
  [{ 'onnx/model.onnx': undefined }, /has no onnx\/model.onnx/],
  [{ 'config.json': '{' }, /Cannot read .*config.json/],
  [{ '1_Pooling/config.json': '{"pooling_mode_max_tokens":true}' }, /max pooling/],
])('a bad folder is refused with the cause: %o', async (changes, message) => {
  const folder = modelFolder({ ...transformerFiles(), ...changes });
  await expect(loadEncoder(folder)).rejects.toThrow(message);
});

test("a model's identity follows its files, not its place", async () => {
  const identities = await Promise.all(
    [{}, {}, { pooling: 'cls' }, { hasTypes: false }].map((options) =>
      identifyModel(modelFolder(transformerFiles(options))),
    ),
  );
  expect(identities.map((identity) => identities.indexOf(identity))).toEqual([0, 0, 2, 3]);
});
