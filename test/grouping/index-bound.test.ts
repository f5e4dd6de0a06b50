import { expect, test } from 'vitest';
import { Matchers } from '../../server/engine/grouping/matchers.js';

/** Matches a key to the one that had its template. */
function matcher() {
  const ids = new Map();
  return {
    add: ({ id, features }) => ids.set(features.template, id),
    match: ({ features }) =>
      ids.has(features.template)
        ? { id: ids.get(features.template), score: 1, reason: 'Same.' }
        : null,
  };
}

const frames = ['f'.repeat(1_000_000)];
const keyOf = (n) => ({
  hash: `h${n}`,
  isMatchable: true,
  features: { type: 'E', template: `t${'x'.repeat(n)}`, frames, causes: [] },
});

test('match indexes forget their oldest keys, and still find the others', () => {
  const matchers = new Matchers([{ plugin: { name: 'same', version: 1, matcher }, enabled: true }]);
  for (let id = 1; id <= 120; id += 1) matchers.add(id, keyOf(id));
  expect(matchers.bytes).toBeLessThan(125e6);
  expect([1, 60, 120].map((n) => matchers.match(keyOf(n)).match?.id)).toEqual([undefined, 60, 120]);
});
