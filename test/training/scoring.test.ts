import { expect, test } from 'vitest';
import { embeddedText } from '../../training/faults.js';
import { recallAt, searchAll } from '../../training/recall.js';
import { leadOf, recallOf, searchBy } from '../../training/search-recall.js';
import { FEATURES, tfidf } from '../../training/tfidf.js';

const TWO_FAULTS = [
  ['a', 'b'],
  ['c', 'd'],
];

test('recall counts the other wordings of a fault, and never the query itself', () => {
  const places = [0, 1, 3, 9];
  const searches = searchAll(TWO_FAULTS, (a, b) => -Math.abs(places[a] - places[b]));
  expect([1, 2, 3].map((results) => recallAt(results, searches))).toEqual([0.75, 0.75, 1]);
});

test('a method that scores everything alike finds nothing', () => {
  expect(
    recallAt(
      2,
      searchAll(TWO_FAULTS, () => 0),
    ),
  ).toBe(0);
});

test('TF-IDF gives the cosine of the textbook weights', () => {
  const similarity = tfidf(['disk full', 'Disk gone', 'no route'], FEATURES.words);
  const [common, rare] = [1 + Math.log(4 / 3), 1 + Math.log(4 / 2)];
  expect(similarity(0, 1)).toBeCloseTo(common ** 2 / (common ** 2 + rare ** 2));
  expect(similarity(0, 2)).toBe(0);
});

test('wordings are masked as the server masks them', () => {
  expect(embeddedText('OrderError: order 4411 is late')).toBe('OrderError: order <number> is late');
});

test('a search is made by each text with a duplicate, and looks at five others', () => {
  const texts = 'abcdefag'.split('').map((label) => ({ label, message: label }));
  const nearestFirst = (a, b) => -Math.abs(a - b);
  expect(searchBy(nearestFirst, texts).map(({ isFound }) => isFound)).toEqual([false, false]);
  expect(recallOf(searchBy(nearestFirst, texts.toSpliced(1, 1).slice(0, -1)))).toBe(1);
});

test("a lead's margin counts the searches of one label as one sample", () => {
  const outcomes = (found) =>
    'aabb'.split('').map((label) => ({ label, isFound: label === found }));
  expect(leadOf(outcomes('a'), outcomes())).toEqual({
    lead: 0.5,
    margin: expect.closeTo((1.96 * Math.SQRT2) / 4),
  });
});
