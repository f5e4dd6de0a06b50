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
    expect(recallOf(found)).toBeGreaterThanOrEqual(recallOf(searchByTfidf(titles)) + 0.05);
  },
  400_000,
);
