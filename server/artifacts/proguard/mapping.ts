import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { decodeText } from '../../engine/files/decode.js';
import type { Identity } from '../../store/artifacts/artifacts.js';
import { readClass, type MappedClass } from './read-class.js';
import { retrace, type Classes, type Retraced, type Thrown } from './retrace.js';

/** `shop.Cart -> a.b:`. Its members follow. */
const CLASS = /^[ \t]*([^\s#]\S*) -> (\S+):[ \t]*$/gm;
const MAP_ID = /^# pg_map_id: ([\da-f]{7,64})\b/m;
const HEADER_LENGTH = 4096;
const BYTES_PER_CLASS = 300;
/** Sentry's tools name a mapping by a version 5 UUID of its bytes, in that of "guardsquare.com". */
const DNS_NAMESPACE = Buffer.from('6ba7b8109dad11d180b400c04fd430c8', 'hex');

interface Entry {
  name: string;
  start: number;
  end: number;
}

/** A ProGuard or R8 mapping. A stack has few of its classes, so each is read when it is asked for. */
export class Mapping implements Classes {
  readonly identity: Identity;
  readonly weight: number;
  readonly #text: string;
  readonly #byObfuscatedName = new Map<string, Entry>();
  readonly #byName = new Map<string, Entry>();
  readonly #read = new LRUCache<Entry, MappedClass>({
    maxSize: 8 * 2 ** 20,
    sizeCalculation: (_, { start, end }) => end - start + 1,
  });

  constructor(bytes: Buffer) {
    const text = (this.#text = decodeText(bytes));
    let last: Entry | undefined;
    for (const { 0: line, 1: name = '', 2: obfuscated = '', index } of text.matchAll(CLASS)) {
      if (last) last.end = index;
      last = { name, start: index + line.length, end: text.length };
      this.#byObfuscatedName.set(obfuscated, last);
      this.#byName.set(name, last);
    }
    if (!last) throw new Error('it has no line such as "com.shop.Cart -> a.b:"');
    this.weight = 2 * text.length + BYTES_PER_CLASS * this.#byName.size;
    this.identity = {
      debugId: nameUuid(nameUuid(DNS_NAMESPACE, 'guardsquare.com'), bytes).toString('hex'),
      mapId: MAP_ID.exec(text.slice(0, HEADER_LENGTH))?.[1],
    };
  }

  lookUp(thrown: Thrown): Retraced {
    return retrace(thrown, this);
  }

  renamedTo(obfuscated: string): MappedClass | undefined {
    return this.#classOf(this.#byObfuscatedName.get(obfuscated));
  }

  named(name: string): MappedClass | undefined {
    return this.#classOf(this.#byName.get(name));
  }

  #classOf(entry: Entry | undefined): MappedClass | undefined {
    if (!entry) return undefined;
    const mapped =
      this.#read.get(entry) ?? readClass(entry.name, this.#text.slice(entry.start, entry.end));
    this.#read.set(entry, mapped);
    return mapped;
  }
}

function nameUuid(namespace: Buffer, name: Buffer | string): Buffer {
  const uuid = createHash('sha1').update(namespace).update(name).digest().subarray(0, 16);
  uuid.writeUInt8((uuid.readUInt8(6) & 0x0f) | 0x50, 6);
  uuid.writeUInt8((uuid.readUInt8(8) & 0x3f) | 0x80, 8);
  return uuid;
}
