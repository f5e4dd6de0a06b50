import { LRUCache } from 'lru-cache';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
} from 'quickjs-emscripten-core';
import { messageOf } from '../../../lib/refusal.js';
import { callHost } from './globals/bridge.js';
import { INSTALL_GLOBALS, SCRIPTS } from './globals/install.js';
import { loadModule } from './imports.js';
import { PRELUDE } from './prelude.js';
import {
  FRAMES_OVERHEAD,
  KEPT_FRAMES_LENGTH,
  SANDBOX_LIMITS,
  type Failure,
  type Hook,
  type Output,
  type PackedError,
} from './protocol.js';
import { Stopwatch } from './stopwatch.js';

// Node's types leave WebAssembly out.
declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => never };

const { errorMs, memoryBytes, stackBytes, outputLength, shapingLength } = SANDBOX_LIMITS;
const PAGE_BYTES = 65_536;
/** What this build of QuickJS asks for at its start. */
const INITIAL_PAGES = 256;
const FILE = 'plugin.js';
const PLACE = /plugin\.js:(\d+):(\d+)/;
/** With no memory left to make an error in, QuickJS throws null. */
const OUT_OF_MEMORY = /^(?:InternalError: (?:out of memory|string too long)|null\n)/;

/**
 * One plugin in a WebAssembly instance of its own. It is never taken apart: dropping it frees its
 * whole memory, whatever state that is in.
 */
export class Guest {
  /** After a limit was hit midway, its state cannot be trusted. */
  isSpoiled = false;
  readonly #context: QuickJSContext;
  readonly #prelude: QuickJSHandle;
  #stopwatch: Stopwatch | undefined;
  #isLate = false;
  #pieces: string[] = [];
  #lastFramesId = 0;
  readonly #frameIds = new LRUCache<string, number>({
    maxSize: KEPT_FRAMES_LENGTH,
    sizeCalculation: (_id, json) => json.length + FRAMES_OVERHEAD,
    maxEntrySize: KEPT_FRAMES_LENGTH / 20,
  });

  static async create(): Promise<Guest> {
    // QuickJS's own memory limit misses large strings, so the cap is on the memory beneath it.
    const pages = { initial: INITIAL_PAGES, maximum: memoryBytes / PAGE_BYTES };
    const { default: build } = await import('@jitl/quickjs-wasmfile-release-sync');
    const variant = newVariant('default' in build ? build.default : build, {
      wasmMemory: new WebAssembly.Memory(pages),
    });
    return new Guest((await newQuickJSWASMModuleFromVariant(variant)).newContext());
  }

  private constructor(context: QuickJSContext) {
    this.#context = context;
    context.runtime.setMaxStackSize(stackBytes);
    // A relative specifier stays as it was written, for the message that names it.
    context.runtime.setModuleLoader(loadModule, (_importer, specifier) => specifier);
    context.runtime.setInterruptHandler(() => this.#checkIsLate());
    this.#installGlobals();
    const readPiece = context.newFunction('readPiece', (index) =>
      context.newString(this.#pieces[context.getNumber(index)] ?? ''),
    );
    const idOfFrames = context.newFunction('idOfFrames', () =>
      context.newNumber(this.#idOfFrames()),
    );
    const setUp = context.evalCode(PRELUDE, 'prelude.js').unwrap();
    this.#prelude = context.callFunction(setUp, context.undefined, readPiece, idOfFrames).unwrap();
  }

  /** Runs the module, and gives what it says of itself. */
  load(source: string): Output {
    return this.#limited(() => {
      const context = this.#context;
      const evaluated = context.evalCode(source, FILE, { type: 'module' });
      if (evaluated.error) return this.#failureOf(evaluated.error);
      context.runtime.executePendingJobs();
      const state = context.getPromiseState(evaluated.value);
      if (state.type === 'pending') return { failure: 'It awaits something that never comes.' };
      if (state.type === 'rejected') return this.#failureOf(state.error);
      return this.#output('adopt', state.value);
    });
  }

  shape(error: PackedError, options: string): Output {
    return this.#ask('shape', error, options);
  }

  key(error: PackedError, options: string): Output {
    return this.#ask('key', error, options);
  }

  #ask(hook: Hook, error: PackedError, options: string): Output {
    const [summary] = (this.#pieces = error);
    const context = this.#context;
    return this.#limited(() => {
      const output = this.#output(hook, context.newString(summary), context.newString(options));
      // Callbacks of promises that never ran would pile up, and fill the memory.
      if (context.runtime.hasPendingJob()) context.runtime.executePendingJobs().dispose();
      return output;
    });
  }

  #installGlobals(): void {
    const context = this.#context;
    const readScript = context.newFunction('readScript', (index) =>
      context.newString(SCRIPTS[context.getNumber(index)]?.source ?? ''),
    );
    // QuickJS looks at the time only every few thousand steps, and each of them could be a slow call.
    const call = context.newFunction('callHost', (request) =>
      this.#checkIsLate() ? undefined : context.newString(callHost(context.getString(request))),
    );
    const install = context.evalCode(INSTALL_GLOBALS, 'globals.js').unwrap();
    context.callFunction(install, context.undefined, readScript, call).unwrap();
  }

  #checkIsLate(): boolean {
    return (this.#isLate ||= this.#stopwatch?.hasWorked(errorMs) ?? false);
  }

  /** Gives 0 for frames that have not come lately. */
  #idOfFrames(): number {
    const [, json = ''] = this.#pieces;
    const id = this.#frameIds.get(json);
    if (id === undefined) this.#frameIds.set(json, (this.#lastFramesId += 1));
    return id ?? 0;
  }

  #limited(run: () => Output): Output {
    this.#stopwatch = new Stopwatch();
    let output: Output;
    try {
      output = run();
    } catch (thrown) {
      // The engine itself gave way, as when native recursion uses up the thread's stack.
      output = { failure: `It broke its sandbox: ${messageOf(thrown)}`, overran: true };
    }
    if (this.#isLate) output = { failure: `It took more than ${errorMs} ms.`, overran: true };
    if ('failure' in output && output.overran) this.isSpoiled = true;
    return output;
  }

  /** Frees the arguments. */
  #call(name: string, args: QuickJSHandle[]) {
    const context = this.#context;
    const result = context
      .getProp(this.#prelude, name)
      .consume((callee) => context.callFunction(callee, context.undefined, args));
    for (const handle of args) handle.dispose();
    return result;
  }

  #text(handle: QuickJSHandle, most = outputLength): string {
    return handle.consume((text) => this.#context.getString(text)).slice(0, most);
  }

  #output(name: string, ...args: QuickJSHandle[]): Output {
    const result = this.#call(name, args);
    if (result.error) return this.#failureOf(result.error);
    return { json: this.#text(result.value, name === 'shape' ? shapingLength : outputLength) };
  }

  #failureOf(thrown: QuickJSHandle): Failure {
    const result = this.#call('explain', [thrown]);
    if (result.error)
      return { failure: 'It ran out of memory, or threw what cannot be read.', overran: true };
    const text = this.#text(result.value);
    if (text === '' || OUT_OF_MEMORY.test(text))
      return {
        failure: `It needed more than ${memoryBytes / 2 ** 20} MB of memory.`,
        overran: true,
      };
    const [failure = ''] = text.split('\n', 1);
    const [, line, column] = PLACE.exec(text) ?? [];
    return line ? { failure, line: Number(line), column: Number(column) } : { failure };
  }
}
