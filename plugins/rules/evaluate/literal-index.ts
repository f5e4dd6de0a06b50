const GRAM = 4;
const TABLE_BITS = 14;

interface Entry<Value> {
  literal: string;
  /** Where in the literal the gram that it is filed under ends. */
  gramEnd: number;
  value: Value;
}

/** What of a literal can be looked for, if any. A sigma's lower case depends on its neighbours. */
export function searchable(literal: string): string | undefined {
  const runs = literal.toLowerCase().split(/[σς]/);
  return runs.find((run) => run.length >= GRAM)?.slice(0, 64);
}

/** Finds which of many literals a text holds in one pass, by filing each under four of its characters. */
export class LiteralIndex<Value> {
  readonly #buckets = new Map<number, Entry<Value>[]>();
  /** Spares most positions the look-up in the map. */
  readonly #isUsed = new Uint8Array(1 << TABLE_BITS);

  constructor(entries: [literal: string, value: Value][]) {
    const counts = new Map<number, number>();
    for (const [literal] of entries)
      for (const slot of slotsOf(literal)) counts.set(slot, (counts.get(slot) ?? 0) + 1);
    for (const [literal, value] of entries) {
      // What many rules share, such as "could not", many errors have too.
      const slots = slotsOf(literal);
      const shares = slots.map((slot) => counts.get(slot) ?? 0);
      const rarest = shares.lastIndexOf(Math.min(...shares));
      const slot = slots[rarest] ?? 0;
      const bucket = this.#buckets.get(slot) ?? [];
      bucket.push({ literal, gramEnd: rarest + GRAM, value });
      this.#buckets.set(slot, bucket);
      this.#isUsed[slot] = 1;
    }
  }

  search(written: string, found: Set<Value>): void {
    const text = written.toLowerCase();
    const isUsed = this.#isUsed;
    let gram = 0;
    for (let at = 0; at < text.length; at++) {
      gram = roll(gram, text.charCodeAt(at));
      if (!isUsed[slotOf(gram)]) continue;
      for (const { literal, gramEnd, value } of this.#buckets.get(slotOf(gram)) ?? [])
        if (text.startsWith(literal, at + 1 - gramEnd)) found.add(value);
    }
  }
}

/** Four characters fill 32 bits, so the oldest falls out by itself. */
function roll(gram: number, code: number): number {
  return (gram << 8) | (code & 0xff);
}

function slotOf(gram: number): number {
  return Math.imul(gram, 0x9e3779b1) >>> (32 - TABLE_BITS);
}

function slotsOf(literal: string): number[] {
  let gram = 0;
  return Array.from({ length: literal.length }, (_, at) =>
    slotOf((gram = roll(gram, literal.charCodeAt(at)))),
  ).slice(GRAM - 1);
}
