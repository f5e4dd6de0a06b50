/** What an object costs besides its text, in characters. */
const OVERHEAD = 100;
/** And a place in a list, which may hold no text at all. */
const ITEM_OVERHEAD = 8;
/** One stack may come from several releases, environments and projects at once. */
const MOST_RESULTS_OF_A_KIND = 8;
/** Where more than those take turns, each would be dropped before it came again. */
const REPLACED_ONE_IN = 32;

/** A flat list of values, which are compared with `===`. */
export type Inputs = readonly unknown[];

/** The room that a trace, its results and the traces made from it take together. */
export interface Account {
  /**
   * Each trace's results, by the `Derivation` that gave them, oldest first. They go when the interner
   * drops the trace, because they may refer to other traces, and would keep a whole chain alive.
   */
  readonly results?: WeakMap<InternedTrace, Map<object, Kept[]>>;
  charge(size: number): void;
}

interface Kept {
  inputs: Inputs;
  result: unknown;
  size: number;
}

/** The one object for a stack that recurs. It holds what has been worked out from that stack. */
export class InternedTrace {
  readonly size: number;
  readonly account: Account;
  #turnedAway = 0;

  constructor(size: number, account: Account) {
    this.size = size;
    this.account = account;
  }

  recall(kind: object, inputs: Inputs): Pick<Kept, 'result'> | undefined {
    return this.account.results
      ?.get(this)
      ?.get(kind)
      ?.find((kept) => areSame(kept.inputs, inputs));
  }

  keep(kind: object, inputs: Inputs, result: unknown, resultSize: number): void {
    const { results } = this.account;
    if (!results) return;
    const byKind = results.get(this) ?? new Map<object, Kept[]>();
    const all = byKind.get(kind) ?? [];
    const isFull = all.length === MOST_RESULTS_OF_A_KIND;
    if (isFull && (this.#turnedAway += 1) % REPLACED_ONE_IN !== 0) return;
    // Another trace is kept alive by this one. Its own is paid for.
    const size = sizeOf(inputs.filter((input) => input !== this)) + resultSize;
    all.push({ inputs: copyOf(inputs), result, size });
    const dropped = isFull ? all.shift() : undefined;
    results.set(this, byKind.set(kind, all));
    this.account.charge(size - (dropped?.size ?? 0));
  }
}

export function areSame(a: Inputs, b: Inputs): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at += 1) if (a[at] !== b[at]) return false;
  return true;
}

/** In characters, roughly. */
export function sizeOf(inputs: Inputs): number {
  let size = OVERHEAD + inputs.length * ITEM_OVERHEAD;
  for (const input of inputs) {
    if (typeof input === 'string') size += input.length;
    else if (input instanceof InternedTrace) size += input.size;
  }
  return size;
}

/** A string may be a slice that keeps a whole request in memory. Joining it to another copies it. */
export function copyOf(inputs: Inputs): Inputs {
  return inputs.map((input) => (typeof input === 'string' ? ` ${input}`.slice(1) : input));
}
