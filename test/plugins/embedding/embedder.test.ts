import { expect, onTestFinished, test } from 'vitest';
import { openEmbedder } from '../../../plugins/embedding/embedder.js';
import { expectedVector, modelFolder } from '../../support/transformer.js';

const TOKENS = Array.from({ length: 256 }, (_, n) => Array((n * 5) % 9).fill(n % 2 ? 'no' : 'a'));
const BACKLOG = TOKENS.map((list) => list.join(' '));

async function open(context = { modelFolder: modelFolder() }) {
  const embedder = await openEmbedder(context);
  onTestFinished(() => embedder.close());
  return embedder;
}

test('a search is answered before a batch that began earlier, which keeps its order', async () => {
  const embedder = await open();
  const batch = embedder.embed(BACKLOG);
  expect((await Promise.race([batch, embedder.embed(['disk'])])).length).toBe(1);
  expect((await batch).map(([first]) => first)).toEqual(
    TOKENS.map((list) => expect.closeTo(expectedVector(['[CLS]', ...list, '[SEP]'])[0], 4)),
  );
});

test('closing ends a batch, which does not start the process again', async () => {
  const embedder = await open();
  const outcome = embedder.embed(BACKLOG).then(() => 'finished', String);
  await embedder.close();
  expect(await outcome).toBe('Error: The model was closed.');
});

test('it tells its runtime, and whether it is the built-in model', async () => {
  for (const [embedder, isBuiltIn] of [
    [await open({}), true],
    [await open(), false],
  ]) {
    await embedder.embed(['disk']);
    expect(embedder).toMatchObject({ runtime: 'onnxruntime-node', isBuiltIn });
  }
});
