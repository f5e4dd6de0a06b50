import { Tokenizer } from '@huggingface/tokenizers';
import { drawBatch, type Lessons } from './batches.js';
import { contrast, sumOf, type Bag, type Unit } from './contrast.js';
import { maskedWordings, readFaults, type Fault } from './faults.js';
import { seededRandom, type Random } from './random.js';
import { normalize } from './vectors.js';
import { buildVocabulary, LEAD_BYTES, tokenizerFiles, unitsOf } from './vocabulary.js';
import { stemsOf } from './words.js';
import type { Model } from './write-model.js';

export const SETTINGS = {
  seed: 20240607,
  dimensions: 256,
  steps: 3000,
  temperature: 0.1,
  directionRate: 0.6,
  weightRate: 0.1,
  families: 2,
  grids: 8,
  nameShare: 0.35,
  asideShare: 0.4,
  fillerShare: 0.3,
  dropout: 0.1,
};

const MADE_UP_NAMES = 6000;
const FILLERS =
  `Error, Error, Exception, RuntimeError, ValueError, RuntimeException, ApiError, sorry,
  please try again, the, a, an, this, that, your, for this, of the, in the, on, to, with, from, by,
  at, is, are, was, has been, it, you, because, and, or`.split(',');

/** Halves of two real words, so that the pieces of unknown words are trained as well. */
function madeUpNames(texts: string[], random: Random): string[] {
  const words = [...new Set(texts.flatMap(stemsOf))].filter((word) => /^[a-z]{5,}$/.test(word));
  const name = () => random.pick(words).slice(0, 3) + random.pick(words).slice(-3);
  return Array.from({ length: MADE_UP_NAMES }, name);
}

function newUnit(name: string, dimensions: number, random: Random): Unit {
  const direction = Float32Array.from({ length: dimensions }, () => random.fraction() - 0.5);
  normalize(direction);
  if (LEAD_BYTES.includes(name.replace('##', ''))) return { direction, weight: 0 };
  // An unknown word is two or three pieces, and should count about as much as a known one.
  return { direction, weight: /^##|^..?$/.test(name) ? 0.6 : 1 };
}

export function train(faults: Fault[], settings = SETTINGS): Model {
  const { dimensions, steps } = settings;
  const random = seededRandom(settings.seed);
  const families = [...new Set(faults.map(({ family }) => family))].map((name) =>
    maskedWordings(faults.filter(({ family }) => family === name)),
  );
  const complaints = readFaults('written/complaints').map(({ wordings }) => wordings);
  const terms = readFaults('written/terms').map(({ wordings }) => wordings);
  const texts = [...families.flat(2), ...complaints.flat(), ...terms.flat(), ...FILLERS];
  const vocabulary = buildVocabulary(texts);

  const units = new Map<string, Unit>();
  const tokenBags = vocabulary.map((token) =>
    unitsOf(token).map((name) => {
      const unit = units.get(name) ?? newUnit(name, dimensions, random);
      units.set(name, unit);
      return unit;
    }),
  );
  const files = tokenizerFiles(vocabulary);
  const tokenizer = new Tokenizer(files.tokenizer, files.config);
  const bagOf = (text: string): Bag =>
    tokenizer.encode(text).ids.flatMap((id: number) => tokenBags[id] ?? []);
  const bagsOf = (meanings: string[][]) => meanings.map((wordings) => wordings.map(bagOf));
  const lessons: Lessons = {
    families: families.map(bagsOf),
    complaints: bagsOf(complaints),
    terms: bagsOf(terms),
    fillers: FILLERS.map(bagOf),
    names: madeUpNames(texts, random).map(bagOf),
  };

  for (let step = 0; step < steps; step++) {
    const remaining = 1 - step / steps;
    contrast(drawBatch(lessons, settings, random), dimensions, {
      temperature: settings.temperature,
      directionRate: settings.directionRate * remaining,
      weightRate: settings.weightRate * remaining,
    });
  }
  return { vocabulary, dimensions, vectors: tokenBags.map((bag) => sumOf(bag, dimensions)) };
}
