import type { FrameInput } from '../event/error-input.js';
import type { InternedTrace } from './interned-trace.js';
import { interner } from './trace-interner.js';

/** A printed stack without the message that it repeats, which varies. */
export function cutAround(stack: string, message: string | undefined): string[] {
  const start = message ? stack.indexOf(message) : -1;
  if (!message || start < 0) return [stack];
  return [stack.slice(0, start), stack.slice(start + message.length)];
}

/** The trace of frames that may not be shared yet. They are known by what a sender can say of them. */
export function internFrames(frames: FrameInput[]): InternedTrace | undefined {
  return interner.traceOf(frames) ?? interner.intern(spelledOut(frames));
}

function spelledOut(frames: FrameInput[]): unknown[] {
  // No printed stack starts with a number.
  const parts: unknown[] = [frames.length];
  for (const frame of frames) {
    const { module, file, line, column, inApp, source } = frame;
    parts.push(frame.function, module, frame.package, file, line, column, inApp, source?.line);
    if (typeof frame.moduleOffset === 'number') parts.push(`+${frame.moduleOffset}`);
    if (!source) continue;
    for (const lines of [source.before, source.after]) {
      parts.push(lines?.length);
      for (const text of lines ?? []) parts.push(text);
    }
  }
  return parts;
}
