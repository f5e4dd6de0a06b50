import { expect, test } from 'vitest';
import { KeyVectors } from '../../server/features/semantic/key-vectors.js';
import { loadGraphClass, VectorIndex } from '../../server/features/semantic/vector-index.js';

const at = (degrees) => Float32Array.of(...[Math.cos, Math.sin].map((f) => f(degrees / 57.3)));

test('usearch loads', () => expect(loadGraphClass()).toBeTypeOf('function'));

test.each([
  ['exact search', Infinity],
  ['the graph', 50],
])('%s gives the nearest first, and not what is removed', (_, exactUpTo) => {
  const index = new VectorIndex(exactUpTo);
  for (let id = 0; id < 300; id++) index.add(id, at(id));
  const idsNear = (degrees) => index.search(at(degrees), 3).map(({ id }) => id);
  expect(idsNear(20.3)).toEqual([20, 21, 19]);
  index.remove(21);
  index.add(400, at(19.9));
  expect(idsNear(20.3)).toEqual([20, 400, 19]);
  expect(index.search(at(7), 1)).toEqual([{ id: 7, score: 1 }]);
});

test("a project's full index forgets its oldest keys", () => {
  const vectors = new KeyVectors(3);
  for (let id = 1; id <= 5; id++) vectors.add(id, { vector: at(id * 10) });
  vectors.remove(3);
  for (const id of [6, 7]) vectors.add(id, { vector: at(id * 10) });
  expect(vectors.search({ vector: at(0) }, 10).map(({ id }) => id)).toEqual([5, 6, 7]);
});
