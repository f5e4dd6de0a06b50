import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LONGEST_LIST, Postings } from '../../../plugins/similarity/postings.js';

// A few terms are common enough to overflow their lists, and the rest make the table grow.
const term = fc.oneof(fc.integer({ min: -1, max: 1 }), fc.integer());
const steps = fc.array(fc.tuple(fc.option(fc.nat(), { freq: 2 }), fc.array(term)), {
  size: 'large',
});

test('a term lists its latest entries, each once', () => {
  const property = fc.property(steps, (all) => {
    const postings = new Postings();
    const lists = new Map();
    let count = 0;
    for (const [again, terms] of all) {
      const isNew = again === null || count === 0;
      const entry = isNew ? count++ : again % count;
      if (isNew) postings.add(entry, terms);
      else postings.list(entry, terms);
      for (const each of terms)
        lists.set(each, [...new Set([...(lists.get(each) ?? []), entry])].slice(-LONGEST_LIST));
    }
    expect([...lists.keys()].map((each) => postings.under(each))).toEqual([...lists.values()]);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('the best entries share the most terms and the rarest, and the oldest wins a tie', () => {
  const postings = new Postings();
  postings.add('common', [1]);
  postings.add('common too', [1]);
  postings.add('rare', [2]);
  postings.add('both', [1, 3]);
  postings.add('other', [4]);
  expect(postings.best([1, 2, 3, 5], 3)).toEqual(['both', 'rare', 'common']);
});
