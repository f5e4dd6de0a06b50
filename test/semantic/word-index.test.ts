import { expect, onTestFinished, test, vi } from 'vitest';
import { ProjectWords } from '../../server/features/semantic/words/project-words.js';
import { termOf, termsOf, wordsOf } from '../../server/features/semantic/words/terms.js';
import { reportAll } from '../support/compass.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const { signal } = new AbortController();

const numbered = (from, to) =>
  Array.from({ length: to - from }, (_, n) => ({
    message: `fault w${from + n}x`,
    fingerprint: [`f${from + n}`],
    environment: (from + n) % 2 ? 'odd' : 'even',
  }));

const holdersOf = ({ index }, ...words) =>
  words.map((word) => index.holdersOf(termOf(word), 0).count);

test('a text has its compounds and their parts, and no placeholders', () => {
  expect([...wordsOf('Café at db-3.internal: <number>. 数据库')].sort()).toEqual(
    'cafe at db-3.internal db 3 internal 数 据 库 数据 据库'.split(' ').sort(),
  );
});

test('the index keeps the latest keys within its bound, and finds the best of an environment', async () => {
  const sheaf = await startSheaf();
  const words = new ProjectWords(sheaf.services.database, 1, 300);
  await reportAll(sheaf, ...numbered(0, 310));
  await words.catchUp(signal);
  expect(holdersOf(words, 'w9x', 'w10x', 'w309x', 'fault')).toEqual([0, 1, 1, 300]);
  await reportAll(sheaf, ...numbered(310, 550));
  await words.catchUp(signal);
  expect(words.size).toBeLessThanOrEqual(300);
  expect(holdersOf(words, 'w10x', 'w309x', 'w549x', 'fault')).toEqual([0, 1, 1, words.size]);

  const { keyIds } = words.index.holdersOf(termOf('w541x'), 1);
  const terms = termsOf(wordsOf('fault w541x'));
  expect(await words.index.search(terms, 1, 'odd')).toEqual(keyIds);
  expect(await words.index.search(terms, 1, 'even')).not.toEqual(keyIds);
});

test('a review, once it is due, takes in keys that were rewritten or deleted', async () => {
  const sheaf = await startSheaf();
  const { database } = sheaf.services;
  const words = new ProjectWords(database, 1);
  const [, deleted] = await reportAll(sheaf, ...numbered(0, 260));
  await words.catchUp(signal);
  await database.write(({ prisma }) =>
    prisma.key.update({ where: { id: 1 }, data: { searchText: 'renamed' } }),
  );
  await mutate(sheaf, 'deleteGroups', { ids: [deleted] }, '');
  await words.reviewIfDue(signal);
  expect(holdersOf(words, 'w0x', 'w1x', 'renamed', 'fault')).toEqual([1, 1, 0, 260]);

  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
  onTestFinished(() => later.mockRestore());
  await words.reviewIfDue(signal);
  expect(holdersOf(words, 'w0x', 'w1x', 'renamed', 'fault')).toEqual([0, 0, 1, 258]);
  expect(words.size).toBe(259);
});
