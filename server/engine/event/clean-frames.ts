import { Derivation } from '../interning/derivation.js';
import { internFrames } from '../interning/sources.js';
import { interner } from '../interning/trace-interner.js';
import { scrubUrls } from '../secrets/urls.js';
import { cleanSource } from './clean-source.js';
import type { Adjustment, Frame } from './error-event.js';
import type { FrameInput } from './error-input.js';
import { SIZES } from './sizes.js';
import { Trimmer } from './trimmer.js';

const LARGEST_GRAPHQL_INT = 2 ** 31 - 1;

interface Cleaned {
  frames: Frame[];
  adjustments: Adjustment[];
}

const cleaned = new Derivation<Cleaned>({ framesOf: ({ frames }) => frames });

export function cleanFrames(inputs: FrameInput[], field: string, trimmer: Trimmer): Frame[] {
  const kept = trimmer.list(field, inputs, SIZES.frames);
  const trace = internFrames(kept);
  // What is kept is made from a copy, which lets go of the request that the names may be slices of.
  const { frames, adjustments } = cleaned.of(trace, [], () =>
    cleanAll(trace && !interner.traceOf(kept) ? structuredClone(kept) : kept),
  );
  for (const { reason } of adjustments) trimmer.note(field, reason);
  return [...frames];
}

function cleanAll(inputs: FrameInput[]): Cleaned {
  const trimmer = new Trimmer();
  const frames = inputs.map((frame) => cleanFrame(frame, trimmer));
  return { frames, adjustments: trimmer.adjustments };
}

function cleanFrame(frame: FrameInput, trimmer: Trimmer): Frame {
  const name = (value: string | null | undefined) =>
    value ? trimmer.text('', value, SIZES.name, scrubUrls) : undefined;
  const cleanedFrame: Frame = {
    function: name(frame.function),
    module: name(frame.module),
    package: name(frame.package),
    file: name(frame.file),
    line: cleanPosition(frame.line),
    column: cleanPosition(frame.column),
    inApp: frame.inApp ?? undefined,
    source: frame.source ? cleanSource(frame.source) : undefined,
  };
  const moduleOffset = cleanPosition(frame.moduleOffset);
  if (moduleOffset !== undefined) cleanedFrame.moduleOffset = moduleOffset;
  return cleanedFrame;
}

/** A line or column number, if it can be one. */
export function cleanPosition(position: number | null | undefined): number | undefined {
  if (typeof position !== 'number' || !Number.isInteger(position)) return undefined;
  return position >= 0 && position <= LARGEST_GRAPHQL_INT ? position : undefined;
}
