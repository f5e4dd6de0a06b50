import type { Frame } from 'sheaf/plugin';
import { helperRole, type HelperRole } from './helper-role.js';
import type { Runtime } from './runtime.js';
import { stableBinary, stableFile } from './stable-file.js';
import { QUALIFIED_BY_MODULE, stableName } from './stable-name.js';
import { isMadeUpType } from './stable-type.js';
import { LIBRARIES, MANAGED_MACHINERY, VENDOR_BUNDLE, type Machinery } from './tables/machinery.js';
import {
  NATIVE_LIBRARY_NAMES,
  NATIVE_MACHINERY,
  NATIVE_RUNTIME_BINARIES,
} from './tables/native-machinery.js';

/** What a frame says by itself, whatever its neighbours and the project's options. */
export interface Reading {
  /** Empty for an anonymous, minified or unknown function. */
  name: string;
  /** Its file, or in native code its binary. */
  place: string;
  /** What it adds to a key. It starts with "?" for an anonymous function and "??" for an unknown one. */
  part: string;
  machinery?: Machinery;
  isLibrary: boolean;
  isVendorBundle?: boolean;
  helper?: HelperRole;
  /** Its name, if any, is that of many functions of its file: `<lambda>`, `{closure}`. */
  isAnonymous?: boolean;
  /** A minifier or an obfuscator has been over its code. */
  isRenamed?: boolean;
  /** What an obfuscator called it, which holds for one build. */
  madeUpName?: string;
}

const LONGEST_FIELD = 600;
const REMEMBERED_FRAMES = 20_000;
/** Nobody writes a line this long. */
const MINIFIED_COLUMN = 200;
const ANONYMOUS = /^(?:<(?:lambda|genexpr)>|\{closure\}|)$/;
const JVM_SOURCE = /\.(?:java|kt)$/;
/** R8 leaves its own word where the file's name was, even in a class whose name it keeps. */
const HIDDEN_SOURCE = /^(?:SourceFile|r8-map-id.*)$/;

/** All of a frame that its reading depends on. */
interface Source {
  runtime: Runtime;
  name: string;
  module: string;
  file: string;
  binary: string;
  isMinified: boolean;
}

const remembered = new Map<number, { source: Source; reading: Reading }>();

export function readFrame(frame: Frame, runtime: Runtime): Reading {
  const source = {
    runtime,
    name: frame.function?.slice(0, LONGEST_FIELD) ?? '',
    module: frame.module?.slice(0, LONGEST_FIELD) ?? '',
    file: frame.file?.slice(0, LONGEST_FIELD) ?? '',
    binary: frame.package?.slice(-LONGEST_FIELD) ?? '',
    isMinified: (frame.column ?? 0) > MINIFIED_COLUMN,
  };
  const slot = slotOf(source, frame.line);
  const known = remembered.get(slot);
  if (known && isSame(known.source, source)) return known.reading;
  // A copy, unlike slices of the frame, does not keep a whole trace in memory.
  const copy = structuredClone(source);
  const reading = read(copy);
  if (remembered.size === REMEMBERED_FRAMES) remembered.clear();
  remembered.set(slot, { source: copy, reading });
  return reading;
}

/** A nameless native frame still has a place in its binary, which no load address changes. */
export function withOffset(reading: Reading, { moduleOffset }: Frame): Reading {
  if (reading.name || moduleOffset === undefined) return reading;
  const place = `${reading.place}+0x${moduleOffset.toString(16)}`;
  return { ...reading, place, part: `? ${place}` };
}

/** Far cheaper than hashing whole paths. Two frames that share a slot only take turns in it. */
function slotOf({ name, module, file, binary }: Source, line = 0): number {
  let slot = (line << 16) ^ (file.length << 8) ^ module.length ^ binary.length;
  for (let index = 0; index < name.length; index += 1)
    slot = (Math.imul(slot, 31) + name.charCodeAt(index)) | 0;
  return slot;
}

function isSame(a: Source, b: Source): boolean {
  return (
    a.name === b.name &&
    a.file === b.file &&
    a.module === b.module &&
    a.binary === b.binary &&
    a.runtime === b.runtime &&
    a.isMinified === b.isMinified
  );
}

function read({ runtime, name: rawName, module, file, binary, isMinified }: Source): Reading {
  const name = stableName(runtime, module, rawName);
  const path = file.replaceAll('\\', '/');
  const place = stableFile(path);
  if (runtime === 'native') {
    // Without a backtrace, a Rust panic still says which file it is in.
    if (!name && place.endsWith('.rs'))
      return { name, place, part: `? ${place}`, isLibrary: false };
    return readNative(name, (binary || module).replaceAll('\\', '/'));
  }

  const fits = (sign: Pick<Machinery, 'name' | 'path'> | undefined) =>
    Boolean(sign?.name?.test(name) || sign?.path?.test(path));
  const traits = {
    machinery: MANAGED_MACHINERY[runtime].find(fits),
    isLibrary: fits(LIBRARIES[runtime]),
  };
  if (runtime === 'java' && !traits.machinery) {
    const renamed = readObfuscated(module, rawName, place);
    if (renamed) return { ...renamed, ...traits, isRenamed: true, madeUpName: name };
  }
  const longestMinified = isMinified ? 3 : /\*|\.min\./.test(place) ? 2 : 0;
  const isRenamed = runtime === 'javascript' && longestMinified > 0;
  const kept = isRenamed && name.length <= longestMinified ? '' : name;
  // A release build has no file names, and a qualified name needs none.
  const needsPlace = !kept || !QUALIFIED_BY_MODULE.has(runtime);
  return {
    name: kept,
    place,
    part: needsPlace && place ? `${kept || '?'} ${place}` : kept || '?',
    ...traits,
    isVendorBundle: path.startsWith('http') && VENDOR_BUNDLE.test(place),
    helper: helperRole(kept, place),
    isAnonymous: ANONYMOUS.test(kept),
    isRenamed,
  };
}

/** A JVM frame whose class or method R8 or ProGuard renamed keeps only what they did not. */
function readObfuscated(module: string, method: string, file: string) {
  const isNamedAsFile = JVM_SOURCE.test(file) && module.endsWith(`.${file.split('.')[0]}`);
  const isClassRenamed = isMadeUpType(module) && !isNamedAsFile;
  // People write `of` and `to`, and any build may lack the names of its files.
  const longestMadeUp = HIDDEN_SOURCE.test(file) ? 2 : file ? -1 : 1;
  if (!isClassRenamed && method.length > longestMadeUp) return undefined;
  const owner = isClassRenamed ? '' : stableName('java', '', module);
  const place = JVM_SOURCE.test(file) ? file : owner || '(renamed)';
  return { name: '', place, part: `? ${place}`, isAnonymous: true };
}

/** A symbol stands alone: a trace has its file only with debug information, and its binary only without. */
function readNative(name: string, binary: string): Reading {
  const place = stableBinary(binary);
  return {
    name,
    place,
    part: name || `?? ${place}`.trim(),
    machinery: NATIVE_MACHINERY.find((machinery) => machinery.name?.test(name)),
    isLibrary: name ? NATIVE_LIBRARY_NAMES.test(name) : NATIVE_RUNTIME_BINARIES.test(place),
  };
}
