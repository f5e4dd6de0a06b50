import type { FrameInput, SourceInput } from '../../../engine/event/error-input.js';
import { SIZES } from '../../../engine/event/sizes.js';
import { Derivation } from '../../../engine/interning/derivation.js';
import { interner } from '../../../engine/interning/trace-interner.js';
import { isInApp } from '../../../engine/stacks/in-app.js';
import { printedFunctionName } from '../function-name.js';
import { fieldsIn, listIn, numberIn, textIn, type Fields } from '../loose.js';
import type { Images } from './images.js';

/** What Apple's systems give as the name of code that has no symbol. */
const NO_SYMBOL = /^(?:<redacted>|_*mh_execute_header|0x[\da-f]+)$/;

const translated = new Derivation<FrameInput[]>({ framesOf: (frames) => frames });

export function framesIn(
  stacktrace: unknown,
  { platform }: Fields,
  images: Images,
): FrameInput[] | undefined {
  const sent = listIn(fieldsIn(stacktrace).frames);
  if (sent.length === 0) return undefined;
  const isJava = platform === 'java';
  const translate = () => translateFrames(sent.map(fieldsIn), isJava, images);
  // What an address means depends on the rest of the event.
  const hasAddresses = sent.some((frame) => fieldsIn(frame).instruction_addr !== undefined);
  return hasAddresses ? translate() : translated.of(interner.traceOf(sent), [isJava], translate);
}

/** Sentry lists frames outermost first. */
function translateFrames(frames: Fields[], isJava: boolean, images: Images): FrameInput[] {
  // The browser SDK marks every frame as the application's, and Python's does when it cannot tell.
  // A mark that all frames share says nothing, so Sheaf guesses, as it does for a printed trace.
  const isMarkTelling =
    (isJava && frames.every(isPlainlyOwn)) ||
    frames.some((frame) => frame.in_app !== frames[0]?.in_app);
  return frames.reverse().map((frame, depth) => {
    const input = {
      function: printedFunctionName(textIn(frame.function) ?? textIn(frame.symbol)),
      module: textIn(frame.module),
      package: textIn(frame.package),
      file: textIn(frame.abs_path) ?? textIn(frame.filename),
      line: numberIn(frame.lineno),
      column: numberIn(frame.colno),
      inApp: isMarkTelling && typeof frame.in_app === 'boolean' ? frame.in_app : undefined,
      source: sourceOf(frame),
      variables: frame.vars,
    };
    const isAddressed = frame.instruction_addr !== undefined && depth < SIZES.frames;
    return isAddressed && input.line === undefined ? placed(input, frame, images) : input;
  });
}

/** Such marks change no guess. They are kept for a mapping, which may show libraries inlined there. */
function isPlainlyOwn({ in_app, module }: Fields): boolean {
  return in_app === true && isInApp({ module: textIn(module) }, 'java');
}

/** Gives a native frame that came with no source line its binary, and its offset in that. */
function placed(input: FrameInput, frame: Fields, images: Images): FrameInput {
  const name = NO_SYMBOL.test(input.function ?? '') ? undefined : input.function;
  // With a name, `package` may be a Rust crate, and the frame needs no symbols.
  const place = name && !frame.image_addr ? undefined : images.placeOf(frame);
  if (!place) return input;
  return { ...input, function: name, package: place.file, moduleOffset: place.offset };
}

function sourceOf({ pre_context, context_line, post_context }: Fields): SourceInput | undefined {
  if (typeof context_line !== 'string') return undefined;
  return { before: linesIn(pre_context), line: context_line, after: linesIn(post_context) };
}

function linesIn(lines: unknown): string[] {
  return listIn(lines).map((line) => textIn(line) ?? '');
}
