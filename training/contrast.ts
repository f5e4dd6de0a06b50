import { addScaled, dot, normalize } from './vectors.js';

/** What is learned about a word or a piece of one: which way it points and how much it counts. */
export interface Unit {
  direction: Float32Array;
  weight: number;
}

/** A text, as pooling sees it. */
export type Bag = Unit[];
/** Two wordings of one fault. */
export type Pair = [Bag, Bag];

export interface Rates {
  temperature: number;
  directionRate: number;
  weightRate: number;
}

export function sumOf(bag: Bag, dimensions: number): Float32Array {
  const sum = new Float32Array(dimensions);
  for (const { direction, weight } of bag) addScaled(sum, direction, weight);
  return sum;
}

function pooled(bag: Bag, dimensions: number) {
  const vector = sumOf(bag, dimensions);
  const length = normalize(vector);
  return { bag, vector, length, pull: new Float32Array(dimensions) };
}

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Shares of a softmax that are smaller than this move nothing, and most of them are. */
const NEGLIGIBLE = 0.002;

/**
 * One step of gradient descent on the symmetric InfoNCE loss: each wording must pick its partner
 * from the other side of the batch. Gives the mean loss before the step.
 */
export function contrast(pairs: Pair[], dimensions: number, rates: Rates): number {
  const lefts = pairs.map(([bag]) => pooled(bag, dimensions));
  const rights = pairs.map(([, bag]) => pooled(bag, dimensions));
  const odds = lefts.map((left) =>
    rights.map((right) => Math.exp(dot(left.vector, right.vector) / rates.temperature)),
  );
  const columnTotals = rights.map((_, column) => total(odds.map((row) => row[column] ?? 0)));
  let loss = 0;
  lefts.forEach((left, row) => {
    const rowTotal = total(odds[row] ?? []);
    rights.forEach((right, column) => {
      const odd = odds[row]?.[column] ?? 0;
      const share = (odd / rowTotal + odd / (columnTotals[column] ?? 1)) / 2;
      if (row === column) loss -= Math.log(share);
      const force = Number(row === column) - share;
      if (Math.abs(force) < NEGLIGIBLE) return;
      addScaled(left.pull, right.vector, force);
      addScaled(right.pull, left.vector, force);
    });
  });

  const moved = new Set<Unit>();
  for (const { bag, vector, length, pull } of [...lefts, ...rights]) {
    // Normalising discards whatever part of the pull lies along the vector itself.
    addScaled(pull, vector, -dot(pull, vector));
    for (const unit of bag) {
      const influence = unit.weight / length;
      unit.weight *= Math.exp(rates.weightRate * influence * dot(pull, unit.direction));
      addScaled(unit.direction, pull, rates.directionRate * influence);
      moved.add(unit);
    }
  }
  for (const { direction } of moved) normalize(direction);
  return loss / pairs.length;
}
