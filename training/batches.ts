import type { Bag, Pair } from './contrast.js';
import type { Random } from './random.js';

/** Each innermost list holds wordings of one meaning. */
export interface Lessons {
  families: Bag[][][];
  complaints: Bag[][];
  terms: Bag[][];
  /** Words with no synonym, which stand in for the names that only one application uses. */
  names: Bag[];
  /** Words that say nothing about the fault. */
  fillers: Bag[];
}

export interface Mix {
  /** Families of whole faults in a batch. */
  families: number;
  /** Sets of composed faults in a batch. */
  grids: number;
  /** How often a composed fault names something that has no synonym. */
  nameShare: number;
  /** How often a wording mentions something that its partner does not. */
  asideShare: number;
  fillerShare: number;
  dropout: number;
}

const FAULTS_PER_FAMILY = 6;

function several<T>(items: T[], count: number, random: Random): T[] {
  const chosen = new Set<T>();
  while (chosen.size < Math.min(count, items.length)) chosen.add(random.pick(items));
  return [...chosen];
}

/** Draws pairs that are each other's hard negatives: they share much, but are different faults. */
export function drawBatch(lessons: Lessons, mix: Mix, random: Random): Pair[] {
  const chance = (share: number) => random.fraction() < share;
  const topic = () =>
    chance(mix.nameShare) ? [random.pick(lessons.names)] : random.pick(lessons.terms);
  const aside = () => (chance(mix.asideShare) ? random.pick(topic()) : []);
  const thin = (bag: Bag) => bag.filter(() => bag.length < 4 || !chance(mix.dropout));

  const whole = several(lessons.families, mix.families, random)
    .flatMap((family) => several(family, FAULTS_PER_FAMILY, random))
    .map((wordings): Pair => {
      const [first = [], second = first] = several(wordings, 2, random);
      return [thin(first), thin(second)];
    });

  // Every complaint about every thing: a neighbour differs in one or the other alone.
  const composed = Array.from({ length: mix.grids }).flatMap(() => {
    const shared = chance(0.5) ? [topic()] : [];
    const things = [topic(), topic()];
    return several(lessons.complaints, 3, random).flatMap((complaint) =>
      things.map((thing): Pair => {
        const word = () => [
          ...[complaint, thing, ...shared].flatMap((ways) => random.pick(ways)),
          ...aside(),
        ];
        return [word(), word()];
      }),
    );
  });
  const pad = (bag: Bag) =>
    chance(mix.fillerShare) ? [...bag, ...random.pick(lessons.fillers)] : bag;
  return [...whole, ...composed].map(([first, second]) => [pad(first), pad(second)]);
}
