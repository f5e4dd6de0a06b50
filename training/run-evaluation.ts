import { Command } from 'commander';
import { measure } from './measure.js';
import { evaluationFaults, SHIPPED_MODEL } from './splits.js';

const { json, model } = new Command('eval:embedding')
  .option('--model <folder>', 'the model to measure', SHIPPED_MODEL)
  .option('--json', 'end with recall@5 of the encoder and of the best TF-IDF, as JSON')
  .parse()
  .opts<{ model: string; json?: true }>();

const { encoder, tfidf } = await measure(model, evaluationFaults());
console.log(
  json
    ? `{"encoder": ${encoder}, "tfidf": ${tfidf}}`
    : `recall@5: encoder ${encoder}, best TF-IDF ${tfidf}`,
);
