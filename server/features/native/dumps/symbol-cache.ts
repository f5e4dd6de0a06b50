import { LRUCache } from 'lru-cache';
import { symbolsName } from '../../../artifacts/native-needs.js';
import type { StoredFile } from '../../../store/artifacts/artifact-content.js';
import { ElfFile } from '../symbols/elf-file.js';
import {
  combineSymbols,
  identifySymbols,
  parseSymbols,
  type ModuleSymbols,
} from '../symbols/index.js';
import type { Inspected, Store } from './protocol.js';

const CACHE_BYTES = 512 * 2 ** 20;
const [SHT_SYMTAB, SHT_NOBITS] = [2, 8];

/** Parses each symbol file once, while it fits in the bound. An artifact's content never changes. */
export class SymbolCache {
  readonly #store: Store;
  readonly #parsed = new LRUCache<number, ModuleSymbols>({
    maxSize: CACHE_BYTES,
    // A file too large for the cache has it to itself, or each dump would parse it again.
    sizeCalculation: ({ byteSize }) => Math.min(Math.ceil(byteSize) + 1024, CACHE_BYTES),
  });

  constructor(store: Store) {
    this.#store = store;
  }

  /** Throws for a file that is not symbols. */
  async inspect(file: StoredFile): Promise<Inspected> {
    const bytes = await this.#store.read(file);
    const symbols = parseSymbols(bytes);
    const identity = identifySymbols(bytes);
    if (!identity) throw new Error('The file has no build id, and no code to make one from.');
    this.#parsed.set(file.id, symbols);
    const form = identity.kind === 'elf' ? formOfElf(new ElfFile(bytes)) : identity.kind;
    return { debugId: identity.debugId, file: identity.debugFile, form };
  }

  /** The store gives a build's files in the order of their forms, so a .sym file is asked first. */
  async of(debugId: string): Promise<ModuleSymbols | undefined> {
    return this.in(await this.#store.find([symbolsName(debugId)]));
  }

  async in(files: StoredFile[]): Promise<ModuleSymbols | undefined> {
    const parts: ModuleSymbols[] = [];
    for (const file of files) {
      const bytes = this.#parsed.has(file.id) ? undefined : await this.#store.read(file);
      if (bytes?.length) this.#parsed.set(file.id, parseSymbols(bytes));
      const symbols = this.#parsed.get(file.id);
      if (symbols) parts.push(symbols);
    }
    return parts.length > 1 ? combineSymbols(...parts) : parts[0];
  }
}

/** A split build has its names in one file and its unwinding tables in another, with one build id. */
function formOfElf({ sections }: ElfFile): string {
  if (!sections.some(({ type }) => type === SHT_SYMTAB)) return 'elf-stripped';
  const hasNoCode = sections.some(({ name, type }) => name === '.text' && type === SHT_NOBITS);
  return hasNoCode ? 'elf-debug' : 'elf';
}
