const SHORTEST_LITERAL = 4;
const LONGEST_GRAM = 8;
const LONGEST_LITERAL = 64;

interface Entry<Value> {
  /** The low byte of each character. Two texts may share them, which only costs a wasted test. */
  bytes: Buffer;
  /** Where in the literal the gram that it is filed under ends. */
  gramEnd: number;
  value: Value;
}

/** Reading bytes is several times faster than reading a string that may be a slice or a rope. */
let scratch = Buffer.alloc(4096);

/** What of a literal can be looked for, if any. A sigma's lower case depends on its neighbours. */
export function searchable(literal: string): string | undefined {
  const runs = literal.toLowerCase().split(/[σς]/);
  return runs.find((run) => run.length >= SHORTEST_LITERAL)?.slice(0, LONGEST_LITERAL);
}

/** Finds which of many literals a text holds in one pass, by filing each under a few of its characters. */
export class LiteralIndex<Value> {
  /** The first is empty, and stands for every slot that is not used. */
  readonly #buckets: Entry<Value>[][] = [[]];
  readonly #bucketOfSlot: Uint16Array;
  readonly #tableBits: number;
  /** A gram is hashed by shifting each byte in, so far that the oldest falls out of 32 bits by itself. */
  readonly #shift: number;

  constructor(entries: [literal: string, value: Value][]) {
    const gramLength = entries.reduce(
      (least, [{ length }]) => Math.min(least, length - 1),
      LONGEST_GRAM,
    );
    this.#shift = Math.ceil(32 / gramLength);
    // Sparse enough that few positions hit, and small enough to stay in the processor's cache.
    this.#tableBits = Math.min(15, Math.ceil(Math.log2(entries.length)) + 7);
    this.#bucketOfSlot = new Uint16Array(1 << this.#tableBits);
    const slotsOf = (literal: string) => {
      let gram = 0;
      return Array.from(Buffer.from(literal, 'latin1'), (byte) =>
        slotOf((gram = (gram << this.#shift) ^ byte), this.#tableBits),
      ).slice(gramLength - 1);
    };
    const counts = new Map<number, number>();
    for (const [literal] of entries)
      for (const slot of slotsOf(literal)) counts.set(slot, (counts.get(slot) ?? 0) + 1);
    for (const [literal, value] of entries) {
      // What many rules share, such as "could not", many errors have too.
      const slots = slotsOf(literal);
      const each = slots.map((slot) => counts.get(slot) ?? 0);
      const shares = each.slice(1).map((count, at) => count + (each[at] ?? 0));
      const rarest = shares.lastIndexOf(Math.min(...shares));
      const bytes = Buffer.from(literal, 'latin1');
      // Under two grams in a row, so that a search need only look at every second position.
      for (const at of [rarest, rarest + 1]) {
        const bucket = (this.#bucketOfSlot[slots[at] ?? 0] ||= this.#buckets.push([]) - 1);
        this.#buckets[bucket]?.push({ bytes, gramEnd: at + gramLength, value });
      }
    }
  }

  search(written: string, found: Set<Value>): void {
    const lowered = written.toLowerCase();
    if (lowered.length > scratch.length) scratch = Buffer.alloc(2 * lowered.length);
    const text = scratch;
    const length = text.write(lowered, 'latin1');
    const [bucketOfSlot, shift, tableBits] = [this.#bucketOfSlot, this.#shift, this.#tableBits];
    let gram = 0;
    for (let at = 1; at < length; at += 2) {
      gram = (((gram << shift) ^ (text[at - 1] ?? 0)) << shift) ^ (text[at] ?? 0);
      const bucket = bucketOfSlot[slotOf(gram, tableBits)];
      if (!bucket) continue;
      for (const { bytes, gramEnd, value } of this.#buckets[bucket] ?? []) {
        const start = at + 1 - gramEnd;
        if (start >= 0 && start + bytes.length <= length && holds(text, bytes, start))
          found.add(value);
      }
    }
  }
}

function holds(text: Buffer, bytes: Buffer, start: number): boolean {
  for (let at = bytes.length - 1; at >= 0; at--) if (text[start + at] !== bytes[at]) return false;
  return true;
}

function slotOf(gram: number, tableBits: number): number {
  return Math.imul(gram, 0x9e3779b1) >>> (32 - tableBits);
}
