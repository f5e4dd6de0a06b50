import type { Frame } from 'sheaf/plugin';
import type { Runtime } from './runtime.js';
import { stableBinary, stableFile } from './stable-file.js';
import { QUALIFIED_BY_MODULE, stableName } from './stable-name.js';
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
}

const LONGEST_FIELD = 600;
const REMEMBERED_FRAMES = 20_000;
/** Nobody writes a line this long. */
const MINIFIED_COLUMN = 200;

const remembered = new Map<string, Reading>();

export function readFrame(frame: Frame, runtime: Runtime): Reading {
  const isMinified = (frame.column ?? 0) > MINIFIED_COLUMN;
  const name = frame.function?.slice(0, LONGEST_FIELD) ?? '';
  const module = frame.module?.slice(0, LONGEST_FIELD) ?? '';
  const file = frame.file?.slice(0, LONGEST_FIELD) ?? '';
  const binary = frame.package?.slice(-LONGEST_FIELD) ?? '';
  const identity = `${module}\0${name}\0${file}\0${binary}\0${runtime}${isMinified ? '!' : ''}`;
  let reading = remembered.get(identity);
  if (!reading) {
    // Slices of the identity, unlike those of the frame, do not keep a whole trace in memory.
    reading = read(runtime, identity.split('\0'), isMinified);
    if (remembered.size === REMEMBERED_FRAMES) remembered.clear();
    remembered.set(identity, reading);
  }
  return reading;
}

function read(runtime: Runtime, fields: string[], isMinified: boolean): Reading {
  const [module = '', rawName = '', file = '', binary = ''] = fields;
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
  const longestMinified = isMinified ? 3 : /\*|\.min\./.test(place) ? 2 : 0;
  const kept = runtime === 'javascript' && name.length <= longestMinified ? '' : name;
  // A release build has no file names, and a qualified name needs none.
  const needsPlace = !kept || !QUALIFIED_BY_MODULE.has(runtime);
  return {
    name: kept,
    place,
    part: needsPlace && place ? `${kept || '?'} ${place}` : kept || '?',
    machinery: MANAGED_MACHINERY[runtime].find(fits),
    isLibrary: fits(LIBRARIES[runtime]),
    isVendorBundle: path.startsWith('http') && VENDOR_BUNDLE.test(place),
  };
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
