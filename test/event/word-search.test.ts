import fc from 'fast-check';
import { expect, test } from 'vitest';
import { searchForWords } from '../../server/engine/secrets/word-search.js';

const WORDS = ['key', 'pass', 'secret'];

test('it finds what a pattern of the same words finds', () => {
  const pattern = new RegExp(
    WORDS.map((word) => word.split('').join(String.raw`[\d_.[\]-]*`)).join('|'),
    'i',
  );
  const hasWord = searchForWords(WORDS);
  // The Kelvin sign and the long s fold to K and s in Unicode, and the last two share a K's low bits.
  const pieces = 'k|E|y|pa|Ss|sec|ret|7|_|.|[|]|-| |=|\u212A|\u017F|+|\u00CB'.split('|');
  const texts = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12, size: 'max' });
  fc.assert(
    fc.property(texts, (text) => hasWord(text) === pattern.test(text)),
    { seed: 7, numRuns: 20_000 },
  );
});

test('a long word is found too', () => {
  expect(['my CREDENTIALS', 'credit'].map(searchForWords(['credential']))).toEqual([true, false]);
});
