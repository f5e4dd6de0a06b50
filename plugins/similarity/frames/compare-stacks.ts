export interface Weights {
  /** Each frame counts this much of the one that it called. */
  decay: number;
  /** The share of its weight that a frame costs if one stack merely lacks it: inlined or cut off. */
  gapCost: number;
  rarity(frame: KnownFrame): number;
}

/** Two stacks that fork within this many frames of the fault are two users of one helper. */
const SHORTEST_COMMON_PATH = 3;
/** Equal nameless frames are weak evidence: they may be any two functions of a file or a binary. */
const NAMELESS_WEIGHT = 0.3;

export interface KnownFrame {
  text: string;
  isNamed: boolean;
  /** How many groups have it. */
  groups: number;
}

export interface Comparison {
  /** From 0 to 1. */
  score: number;
  shared: number;
  /** The innermost frame that only one of the stacks has. */
  firstDifference?: KnownFrame;
  /** Why they are two bugs whatever the score. */
  veto?: string;
}

/**
 * Walks both stacks from the fault outwards. Where both have frames that the other lacks they fork,
 * which weighs fully against them; where only one has, it weighs little.
 */
export function compareStacks(a: KnownFrame[], b: KnownFrame[], weights: Weights): Comparison {
  const comparison: Comparison = { score: 0, shared: 0 };
  let [i, j, depthWeight, agreed, disagreed] = [0, 0, 1, 0, 0];

  while (i < a.length || j < b.length) {
    const [nextI, nextJ] = nextShared(a, b, i, j);
    const [onlyA, onlyB] = [a.slice(i, nextI), b.slice(j, nextJ)];
    const frame = a[nextI];
    const gap = Math.max(onlyA.length, onlyB.length);
    if (gap > 0) {
      const isFork = onlyA.some(isKnown) && onlyB.some(isKnown);
      const isDetour =
        frame !== undefined &&
        onlyA.length * onlyB.length === 0 &&
        [...onlyA, ...onlyB].some(isKnown);
      comparison.firstDifference ??= onlyA[0] ?? onlyB[0];
      comparison.veto ??= vetoAt(comparison.shared, isFork, isDetour);
      const weight = Math.max(weigh(onlyA, weights), weigh(onlyB, weights));
      disagreed += depthWeight * weight * (isFork ? 1 : weights.gapCost);
      if (isFork) depthWeight *= weights.decay ** gap;
    }
    if (!frame) break;
    agreed += depthWeight * weigh([frame], weights);
    depthWeight *= weights.decay;
    comparison.shared += 1;
    [i, j] = [nextI + 1, nextJ + 1];
  }
  comparison.score = agreed && agreed / (agreed + disagreed);
  return comparison;
}

function vetoAt(depth: number, isFork: boolean, isDetour: boolean): string | undefined {
  if (depth === 0) return 'they fail in different functions';
  const differsEarly = (isFork && depth < SHORTEST_COMMON_PATH) || (isDetour && depth === 1);
  return differsEarly ? 'the failing code has different callers' : undefined;
}

function weigh(frames: KnownFrame[], weights: Weights): number {
  return frames.reduceRight(
    (sum, frame) => sum * weights.decay + (frame.isNamed ? weights.rarity(frame) : NAMELESS_WEIGHT),
    0,
  );
}

/** A frame without symbols may be any function of the other stack. */
function isKnown({ text }: KnownFrame): boolean {
  return !text.startsWith('??');
}

/** The nearest positions at which the stacks agree again, or else their ends. */
function nextShared(a: KnownFrame[], b: KnownFrame[], i: number, j: number): [number, number] {
  if (a[i] === b[j]) return [i, j];
  let best: [number, number] = [a.length, b.length];
  a.forEach((frame, inA) => {
    const inB = inA >= i && frame.isNamed ? b.indexOf(frame, j) : -1;
    if (inB >= 0 && inA + inB < best[0] + best[1]) best = [inA, inB];
  });
  return best;
}
