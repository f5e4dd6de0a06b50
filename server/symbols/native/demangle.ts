import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Demangler {
  memory: { buffer: ArrayBuffer };
  __wbindgen_malloc(size: number, alignment: number): number;
  __wbindgen_free(pointer: number, size: number, alignment: number): void;
  demangle_any(pointer: number, size: number): [pointer: number, size: number];
}

// Node's types leave WebAssembly to the DOM's, which the server does not load.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Demangler };
};

/** C++ (with one more underscore on macOS) and older Rust, newer Rust, and MSVC. */
const MANGLED = /^(?:_?_Z|_?_R[CIMNXY]|\?)\S+$/;
const MAX_NAME_LENGTH = 4096;

let compiled: object | undefined;
let demangler: Demangler | undefined;

/** A name that is not mangled, or cannot be read, comes back as it is. */
export function demangle(name: string): string {
  if (name.length > MAX_NAME_LENGTH || !MANGLED.test(name)) return name;
  demangler ??= instantiate();
  try {
    const result = run(demangler, name);
    // What it cannot read, the library returns without the first underscore.
    return name.endsWith(result) ? name : result.slice(0, MAX_NAME_LENGTH);
  } catch {
    // A trap leaves the instance's memory in an unknown state.
    demangler = undefined;
    return name;
  }
}

function run(wasm: Demangler, name: string): string {
  const input = Buffer.from(name);
  const at = wasm.__wbindgen_malloc(input.length, 1);
  new Uint8Array(wasm.memory.buffer).set(input, at);
  const [pointer, size] = wasm.demangle_any(at, input.length);
  const result = Buffer.from(wasm.memory.buffer, pointer, size).toString();
  wasm.__wbindgen_free(pointer, size, 1);
  return result;
}

/** The package's own entry point imports WebAssembly as a module, which Node 20 cannot. */
function instantiate(): Demangler {
  const path = createRequire(import.meta.url).resolve('gecko-profiler-demangle/index_bg.wasm');
  compiled ??= new WebAssembly.Module(readFileSync(path));
  const imports = { './index_bg.js': { __wbindgen_init_externref_table: () => undefined } };
  return new WebAssembly.Instance(compiled, imports).exports;
}
