import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recallOf, searchByTfidf, searchServer } from '../../training/search-recall.js';
import { readTitles, TITLES_FILE } from '../../training/titles.js';
import { findData } from '../support/outside.js';
import { findRecommendedModel } from '../support/published-model.js';
import { startSheaf } from '../support/server.js';

const data = findData();
const model = await findRecommendedModel();

test.skipIf(!data || !model)(
  'with the recommended model, a title finds its duplicate more often than by TF-IDF',
  async () => {
    const titles = readTitles(join(data, TITLES_FILE));
    const found = await searchServer((await startSheaf({ embeddingModel: model })).query, titles);
    expect(recallOf(found)).toBeGreaterThan(recallOf(searchByTfidf(titles)));
  },
  400_000,
);

test.skipIf(!model)('the recommended model reads the words that a template masks', async () => {
  const sheaf = await startSheaf({ embeddingModel: model });
  const [, { groupId }] = await sheaf.report(
    ['tax return', 'baby kitten', 'freight train'].map((name) => ({
      message: `Cannot open the album "${name}"`,
      fingerprint: [name],
    })),
  );
  expect(await sheaf.group(groupId, 'title')).toEqual({ title: 'Cannot open the album <value>' });
  const { searchGroups } = await sheaf.query(
    '{ searchGroups(project: "default", text: "feline album", first: 1) { group { id } } }',
  );
  expect(searchGroups).toEqual([{ group: { id: groupId } }]);
});
