import type { Frame } from '../event/error-event.js';
import { Derivation } from '../interning/derivation.js';
import { interner } from '../interning/trace-interner.js';
import { readDotnetSignature } from './dotnet-signature.js';
import { finishFrame } from './finish-exception.js';
import { RUST_LIBRARY_FILE, RUST_PATH } from './libraries.js';
import { readElixirCall } from './parsers/elixir-frame.js';
import { platformOfFrames, type Platform } from './platform.js';
import { isOfRenamedClass } from './renamed-class.js';

interface Finished {
  platform: Platform | undefined;
  frames: Frame[];
}

const finished = new Derivation<Finished>({ framesOf: ({ frames }) => frames });

/** Completes the frames that a sender listed. */
export function finishSentFrames(sent: Frame[], stated: Platform | undefined): Finished {
  return finished.of(interner.traceOf(sent), [stated], () => {
    const platform = stated ?? platformOfFrames(sent);
    const frames = asMeant(sent, platform).map((frame) => frozen(finishFrame(frame, platform)));
    return { platform, frames };
  });
}

/** The habits of SDKs are undone here and not on arrival, so that stored errors are read alike. */
function asMeant(sent: Frame[], platform: Platform | undefined): Frame[] {
  if (platform === 'elixir') return sent.map(asPrinted);
  if (platform === 'csharp')
    return sent.map((frame) => ({ ...frame, ...readDotnetSignature(frame) }));
  if (platform === 'native') return sent.map(withRustLibraryMarked);
  return platform === 'java' ? withLibrariesMarked(sent) : sent;
}

/** Rust's SDK calls all that it does not know the application's, even an inlined `unwrap`. */
function withRustLibraryMarked(frame: Frame): Frame {
  const { file = '', function: name = '', inApp } = frame;
  const isLibrary = file.endsWith('.rs') ? RUST_LIBRARY_FILE.test(file) : RUST_PATH.test(name);
  return isLibrary && inApp !== false ? { ...frame, inApp: false } : frame;
}

/** Java's SDKs mark only the application's frames. They cannot know a class that has been renamed. */
function withLibrariesMarked(sent: Frame[]): Frame[] {
  if (!sent.some(({ inApp }) => inApp)) return sent;
  return sent.map((frame) =>
    frame.inApp || isOfRenamedClass(frame) ? frame : { ...frame, inApp: false },
  );
}

/** Also where no other error shares it yet, so that a plugin meets the same frame each time. */
function frozen(frame: Frame): Frame {
  const { source } = frame;
  if (source) for (const part of [source.before, source.after, source]) Object.freeze(part);
  return Object.freeze(frame);
}

/** Elixir's SDKs send the module as its atom, `Elixir.Shop.Cart`, and again before the function. */
function asPrinted(frame: Frame): Frame {
  const module = frame.module?.replace(/^(?=[a-z])/, ':').replace(/^Elixir\./, '');
  return { ...frame, module, ...readElixirCall(frame.function ?? '') };
}
