import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { compareSearches } from './compare-searches.js';
import { measure } from './measure.js';
import { evaluationFaults, SHIPPED_MODEL } from './splits.js';
import { isHeldOut, readTitles, TITLES_FILE, type Labelled } from './titles.js';

const data = process.env.SHEAF_TEST_DATA;
const { json, model, titles, tuning } = new Command('eval:embedding')
  .option('--model <folder>', 'the model to measure', (folder) => resolve(folder), SHIPPED_MODEL)
  .option('--titles <file>', 'labelled titles to search', data && join(data, TITLES_FILE))
  .option('--tuning', 'show only the half of the titles that settings may be chosen on')
  .option('--json', 'end with recall@5 of the encoder and of the best TF-IDF, as JSON')
  .parse()
  .opts<{ model: string; titles?: string; tuning?: true; json?: true }>();

const all = () => true;
const forTuning = { 'Titles, tuning half': (title: Labelled) => !isHeldOut(title) };
const parts = { 'Titles, held-out half': isHeldOut, 'Titles, all': all, ...forTuning };
if (titles) await compareSearches(readTitles(titles), model, tuning ? forTuning : parts);
else console.log(`Skipping the titles: SHEAF_TEST_DATA names no folder with ${TITLES_FILE}.`);

if (!tuning) {
  const faults = evaluationFaults();
  const wordings = faults.flatMap((fault, place) =>
    fault.wordings.map((message) => ({ label: String(place), message })),
  );
  await compareSearches(wordings, model, { 'Model-written wordings': all });
  const { encoder, tfidf } = await measure(model, faults);
  console.log(
    json
      ? `{"encoder": ${encoder}, "tfidf": ${tfidf}}`
      : `recall@5: encoder ${encoder}, best TF-IDF ${tfidf}`,
  );
}
