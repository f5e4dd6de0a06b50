import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recallOf, searchByTfidf, searchServer } from '../../training/search-recall.js';
import { readTitles, TITLES_FILE } from '../../training/titles.js';
import { findData } from '../support/outside.js';
import { startSheaf } from '../support/server.js';

const data = findData();

test.skipIf(!data)(
  'with the built-in encoder, a title finds its duplicate as often as by TF-IDF',
  async () => {
    const titles = readTitles(join(data, TITLES_FILE));
    const sheaf = await startSheaf({ embeddingModel: undefined });
    const found = await searchServer(sheaf.query, titles);
    expect(recallOf(found)).toBeGreaterThanOrEqual(recallOf(searchByTfidf(titles)));
  },
);
