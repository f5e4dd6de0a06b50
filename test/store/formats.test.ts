import { expect, test } from 'vitest';
import { CURRENT_FORMAT } from '../../server/store/migrations.js';
import { expectIntact } from '../formats/expect-intact.js';
import { frozenFormats, thaw } from '../formats/frozen.js';
import { times } from '../support/errors.js';
import { scratchDatabase } from '../support/scratch.js';

test('every earlier format was frozen', () => {
  const earlier = times(CURRENT_FORMAT - 1, (index) => index + 1);
  const advice = 'Run test/formats/freeze.ts at the last commit of the format that is missing.';
  expect(frozenFormats().slice(0, earlier.length), advice).toEqual(earlier);
});

test.each(frozenFormats())('a database of format %i opens, and goes on working', async (format) => {
  const location = await scratchDatabase();
  await expectIntact(location, await thaw(format, location));
});
