import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SCRUBBED } from '../../server/engine/secrets/mark.js';
import { scrubValue } from '../../server/engine/secrets/scrub.js';
import { USUAL_NAMES } from '../../server/engine/secrets/secret-names.js';

const isSecretName = (name) => USUAL_NAMES.has(name);

/** Every word in the patterns themselves, so that one that is added there is tried here. */
const words = readFileSync('server/engine/secrets/secret-names.ts', 'utf8')
  .match(/^(?:const SECRET_LAST_WORD = | {2})\/.*\/;$/gm)
  .flatMap((pattern) => pattern.match(/[a-z]{3,}/g) ?? [])
  .filter(isSecretName);

test('the quick search for a sign of a secret misses no name that marks one', () => {
  expect(words.length).toBeGreaterThan(24);
  const names = words
    .flatMap((word) => [
      word,
      word.toUpperCase(),
      `x_${word}`,
      word.split('').join('_'),
      word.split('').join('7'),
    ])
    .filter(isSecretName);
  for (const name of names) expect(scrubValue(`${name}=v1`)).toBe(`${name}=${SCRUBBED}`);
});
