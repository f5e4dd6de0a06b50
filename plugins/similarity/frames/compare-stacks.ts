/** Each frame counts this much of the one that it called. */
const DECAY = 0.75;
/** A frame that one stack merely lacks (inlined, cut off, unnamed) costs this share of a conflict. */
const GAP_COST = 0.35;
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
 * Walks both stacks from the fault outwards. Where both have frames that the other lacks they took
 * different paths, which weighs fully against them; where only one has, it weighs little.
 */
export function compareStacks(
  a: KnownFrame[],
  b: KnownFrame[],
  rarity: (frame: KnownFrame) => number,
): Comparison {
  const comparison: Comparison = { score: 0, shared: 0 };
  let [i, j, depthWeight, agreed, disagreed, sharedNames] = [0, 0, 1, 0, 0, 0];
  const weigh = (frames: KnownFrame[]) =>
    frames.reduce(
      (sum, frame, depth) =>
        sum + DECAY ** depth * (frame.isNamed ? rarity(frame) : NAMELESS_WEIGHT),
      0,
    ) * depthWeight;

  while (i < a.length || j < b.length) {
    const [nextI, nextJ] = nextShared(a, b, i, j);
    const [onlyA, onlyB] = [a.slice(i, nextI), b.slice(j, nextJ)];
    const [namedA, namedB] = [onlyA.some(isNamed), onlyB.some(isNamed)];
    const isConflict = namedA && namedB;
    comparison.firstDifference ??= onlyA[0] ?? onlyB[0];
    if (comparison.shared === 0 && (namedA || namedB)) {
      comparison.veto = 'they fail in different functions';
    } else if (isConflict && sharedNames < 2) {
      comparison.veto ??= 'the failing function has different callers';
    }
    disagreed += Math.max(weigh(onlyA), weigh(onlyB)) * (isConflict ? 1 : GAP_COST);

    const frame = a[nextI];
    if (!frame) break;
    // What is shared below a fork is the way into the program, which all its stacks have.
    if (isConflict) depthWeight *= DECAY ** Math.max(onlyA.length, onlyB.length);
    agreed += weigh([frame]);
    depthWeight *= DECAY;
    comparison.shared += 1;
    if (frame.isNamed) sharedNames += 1;
    [i, j] = [nextI + 1, nextJ + 1];
  }
  if (sharedNames === 0) comparison.veto ??= 'they share no named frame';
  comparison.score = agreed && agreed / (agreed + disagreed);
  return comparison;
}

function isNamed(frame: KnownFrame): boolean {
  return frame.isNamed;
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
