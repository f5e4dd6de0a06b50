import { createHash } from 'node:crypto';
import {
  AnyMap,
  decodedMappings,
  traceSegment,
  type SectionedSourceMapInput,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { cleanSource } from '../../engine/event/clean-source.js';
import type { SourceContext } from '../../engine/event/error-event.js';
import { SIZES } from '../../engine/event/sizes.js';
import type { Identity } from '../../store/artifacts/artifacts.js';
import { enclosingName, scopesOf, type Scope } from './function-scopes.js';
import type { Origin, Position } from './protocol.js';
import { readMap } from './read-map.js';

/** A source larger than this is itself a bundle, and would take seconds to parse. */
const LARGEST_PARSED_SOURCE = 2_000_000;
/** Each decoded segment is an array of its own. */
const BYTES_PER_SEGMENT = 100;

interface Source {
  lines: string[];
  scopes: Scope[] | undefined;
}

export class ParsedMap {
  readonly identity: Identity;
  /** Roughly how much memory it holds, with room for the lines of its sources. */
  readonly weight: number;
  readonly #map: TraceMap;
  readonly #sources = new Map<number, Source | undefined>();

  constructor(bytes: Buffer) {
    const { map, identity } = readMap(bytes);
    this.#map = new AnyMap(map as unknown as SectionedSourceMapInput);
    const sourcesHash = createHash('sha256').update(this.#map.sources.join('\n')).digest('hex');
    this.identity = identity.file ? identity : { ...identity, sourcesHash };
    const segments = decodedMappings(this.#map).reduce((sum, line) => sum + line.length, 0);
    this.weight = 3 * bytes.length + segments * BYTES_PER_SEGMENT;
  }

  lookUp({ line, column }: Position): Origin | null {
    const segment = traceSegment(this.#map, line - 1, column - 1);
    if (!segment || segment.length === 1) return null;
    const [start, index, lineIndex, columnIndex, nameIndex = -1] = segment;
    const file = sourcePath(this.#map.resolvedSources[index] ?? '');
    if (!file || lineIndex < 0 || columnIndex < 0) return null;
    const at = { line: lineIndex + 1, column: columnIndex + 1 };
    const source = this.#sourceAt(index, file);
    return {
      ...at,
      file,
      enclosing: source?.scopes && enclosingName(source.scopes, at),
      name: this.#map.names[nameIndex],
      isIgnored: Array.isArray(this.#map.ignoreList) && this.#map.ignoreList.includes(index),
      isExact: start === column - 1,
      source: source && contextOf(source.lines, lineIndex),
    };
  }

  #sourceAt(index: number, file: string): Source | undefined {
    if (this.#sources.has(index)) return this.#sources.get(index);
    const text = this.#map.sourcesContent?.[index];
    const source = text
      ? {
          lines: text.split(/\r\n|[\n\r\u2028\u2029]/),
          scopes: text.length > LARGEST_PARSED_SOURCE ? undefined : scopesOf(file, text),
        }
      : undefined;
    this.#sources.set(index, source);
    return source;
  }
}

/** Vite writes `../../src/cart.ts`, and webpack `webpack://shop/./src/cart.ts?1a2b`. */
function sourcePath(source: string): string {
  return source
    .replaceAll('\\', '/')
    .replace(/^(?:webpack|webpack-internal|turbopack|ng):\/\/(?:@[^/]+\/)?[^/]*\//, '')
    .replace(/^(?:\.\.?\/)+/, '')
    .replace(/\?.*/s, '');
}

function contextOf(lines: string[], index: number): SourceContext | undefined {
  const line = lines[index];
  if (line === undefined) return undefined;
  const before = lines.slice(Math.max(index - SIZES.sourceLines, 0), index);
  return cleanSource({
    before,
    line,
    after: lines.slice(index + 1, index + 1 + SIZES.sourceLines),
  });
}
