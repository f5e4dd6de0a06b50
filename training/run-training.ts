import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { measure } from './measure.js';
import { SHIPPED_MODEL, trainingFaults, validationSplit } from './splits.js';
import { train } from './train.js';
import { writeModel } from './write-model.js';

const { validate, out } = new Command('train:embedding')
  .option('--out <folder>', 'where to write the model', SHIPPED_MODEL)
  .option('--validate', 'train without the validation families, measure on them, and keep nothing')
  .parse()
  .opts<{ out: string; validate?: true }>();

if (validate) {
  const { training, validation } = validationSplit();
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-encoder-'));
  try {
    writeModel(folder, train(training));
    await measure(folder, validation);
  } finally {
    rmSync(folder, { recursive: true });
  }
} else {
  const model = train(trainingFaults());
  writeModel(out, model);
  console.log(
    `Wrote ${model.vocabulary.length} tokens of ${model.dimensions} dimensions to ${out}`,
  );
}
const { user, system } = process.cpuUsage();
console.log(`${Math.round((user + system) / 1e6)} s of CPU`);
