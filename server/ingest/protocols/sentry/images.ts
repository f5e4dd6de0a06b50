import { MAPPING_FILE } from '../../../artifacts/proguard/needs.js';
import { fieldsIn, listIn, textIn, type Fields } from '../loose.js';

/** A process has some hundreds. */
const MOST_IMAGES = 4000;
/** Stands in for the size of an image that states none. */
const LARGEST_IMAGE = 2n ** 31n;
const NOT_LOADED = new Set<unknown>(['sourcemap', 'proguard', 'jvm']);

interface Binary {
  file: string;
  debugId: string | undefined;
  start: bigint | undefined;
  size: bigint;
}

/** A frame's place in a binary, which no load address changes. */
export interface Place {
  file: string;
  offset: number;
}

/** An event's `debug_meta`: the binaries that were loaded, and the ids of its uploaded files. */
export class Images {
  readonly #images: Fields[];
  readonly #used = new Map<string, string | undefined>();
  #byStart: Binary[] | undefined;

  constructor({ debug_meta }: Fields) {
    this.#images = listIn(fieldsIn(debug_meta).images).slice(0, MOST_IMAGES).map(fieldsIn);
  }

  /** Those of source maps, of a ProGuard mapping, and of the binaries that `placeOf` has given. */
  get debugIds(): Fields | undefined {
    if (this.#images.length === 0) return undefined;
    return Object.fromEntries([
      ...this.#used,
      ...this.#images.flatMap(({ type, code_file, debug_id, uuid }) => {
        if (type === 'proguard') return [[MAPPING_FILE, uuid ?? debug_id]];
        return type === 'sourcemap' && typeof code_file === 'string' ? [[code_file, debug_id]] : [];
      }),
    ]) as Fields;
  }

  placeOf(frame: Fields): Place | undefined {
    const address = addressIn(frame.instruction_addr);
    if (address === undefined) return undefined;
    // The address counts from the image with this index, as in WebAssembly.
    const index = /^rel:(\d+)$/.exec(textIn(frame.addr_mode) ?? '')?.[1];
    const binary = index
      ? binaryOf(this.#images[Number(index)] ?? {})
      : [this.#lastBefore(address), binaryOf(frame)].find((one) => holds(one, address));
    const offset = index ? address : address - (binary?.start ?? 0n);
    if (!binary?.file || offset >= LARGEST_IMAGE) return undefined;
    this.#used.set(binary.file, binary.debugId ?? this.#used.get(binary.file));
    return { file: binary.file, offset: Number(offset) };
  }

  #lastBefore(address: bigint): Binary | undefined {
    const startOf = (binary: Binary | undefined) => binary?.start ?? -1n;
    const sorted = (this.#byStart ??= this.#images
      .map(binaryOf)
      .sort((a, b) => Number(startOf(a) - startOf(b))));
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (startOf(sorted[middle]) <= address) low = middle + 1;
      else high = middle;
    }
    return sorted[low - 1];
  }
}

/** Older SDKs, and Rust's, have other names for these fields. A frame may name its own binary. */
function binaryOf(image: Fields): Binary {
  return {
    file: textIn(image.code_file ?? image.name ?? image.package ?? image.debug_file) ?? '',
    debugId: textIn(image.debug_id ?? image.id ?? image.uuid),
    start: NOT_LOADED.has(image.type) ? undefined : addressIn(image.image_addr),
    size: addressIn(image.image_size) || LARGEST_IMAGE,
  };
}

function holds(binary: Binary | undefined, address: bigint): boolean {
  return (
    binary?.start !== undefined && address >= binary.start && address < binary.start + binary.size
  );
}

function addressIn(value: unknown): bigint | undefined {
  const text = textIn(value) ?? '';
  return /^(?:0x[\da-f]{1,16}|\d{1,20})$/i.test(text) ? BigInt(text) : undefined;
}
