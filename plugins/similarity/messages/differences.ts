import type { Token } from './tokens.js';

/** A stretch where two templates part, as ranges of their tokens. One of them may be empty. */
export interface Difference {
  knownStart: number;
  knownEnd: number;
  probeStart: number;
  probeEnd: number;
}

/** Templates that are further apart than this have nothing to say about each other. */
const MOST_EDITS = 32;

/** The shortest edit script, by Myers' method, in time linear in the tokens. */
export function differencesBetween(known: Token[], probe: Token[]): Difference[] | undefined {
  // rounds[e][i] is how far e edits get into `known` if i of them are deletions.
  const rounds: number[][] = [];
  for (let edits = 0; edits <= MOST_EDITS; edits += 1) {
    const previous = rounds.at(-1);
    const round: number[] = [];
    rounds.push(round);
    for (let deletions = 0; deletions <= edits; deletions += 1) {
      const lead = 2 * deletions - edits;
      let x = previous ? entryPoint(previous, deletions) : 0;
      while (x < known.length && known[x]?.shape === probe[x - lead]?.shape) x += 1;
      round.push(x);
      if (x === known.length && x - lead === probe.length) return traceBack(rounds, deletions);
    }
  }
  return undefined;
}

function entryPoint(previous: number[], deletions: number): number {
  return Math.max(previous[deletions] ?? -1, (previous[deletions - 1] ?? -2) + 1);
}

function traceBack(rounds: number[][], allDeletions: number): Difference[] {
  const differences: Difference[] = [];
  let deletions = allDeletions;
  for (let edits = rounds.length - 1; edits > 0; edits -= 1) {
    const previous = rounds[edits - 1] ?? [];
    const knownEnd = entryPoint(previous, deletions);
    const probeEnd = knownEnd - (2 * deletions - edits);
    const isDeletion = knownEnd !== previous[deletions];
    const knownStart = knownEnd - Number(isDeletion);
    const probeStart = probeEnd - Number(!isDeletion);
    const [next] = differences;
    if (next?.knownStart === knownEnd && next.probeStart === probeEnd) {
      Object.assign(next, { knownStart, probeStart });
    } else {
      differences.unshift({ knownStart, knownEnd, probeStart, probeEnd });
    }
    deletions -= Number(isDeletion);
  }
  return differences;
}
