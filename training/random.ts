export interface Random {
  /** From 0 up to, but not including, 1. */
  fraction(): number;
  pick<T>(items: readonly T[]): T;
}

/** Marsaglia's 32-bit xorshift. The seed must not be 0. */
export function seededRandom(seed: number): Random {
  let state = seed;
  function fraction(): number {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  }
  return {
    fraction,
    pick(items) {
      const item = items[Math.floor(fraction() * items.length)];
      if (item === undefined) throw new Error('There is nothing to pick from.');
      return item;
    },
  };
}
