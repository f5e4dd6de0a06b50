import { definePlugin, type ErrorEvent, type KeyVerdict } from 'sheaf/plugin';
import { describeException, type Description } from './describe-exception.js';
import { GUESSED } from './guesses.js';
import { nestedErrors } from './nested-errors.js';
import { options } from './options.js';
import { pageOffsets } from './page-offsets.js';
import { runtimeOf } from './runtime.js';
import type { StackFrame } from './select-frames.js';
import { SELF_EXPLAINING_TYPES, SIGNAL_DESCRIPTION } from './tables/runtime-wording.js';

/** How many frames matchers see, unless the key itself has more. */
const FEATURE_FRAMES = 10;
/** Below these, a debugger without symbols often mistakes data for return addresses. */
const ADDRESSED_FRAMES = 2;

/** By the frames that count, which the errors of one trace share. */
const latestVerdicts = new WeakMap<StackFrame[], { outer: Description; verdict: KeyVerdict }>();

function isSameDescription(a: Description, b: Description): boolean {
  return a.type === b.type && a.template === b.template && a.dropsMessage === b.dropsMessage;
}

export function stackTracePlugin() {
  return definePlugin({
    name: 'stack-trace',
    version: 1,
    description: 'Groups by type, message template, causes and the innermost application frames.',
    options,
    key(error, context) {
      const runtime = runtimeOf(
        error.platform,
        error.frames.length > 0 ? error.frames : (error.causes[0]?.frames ?? []),
      );
      const outer = describeException(error, runtime, context);
      const { type, template, frames, call, selection } = outer;
      const known = error.causes.length === 0 && latestVerdicts.get(selection.used);
      if (known && isSameDescription(known.outer, outer)) return known.verdict;
      const ignoredFrames = selection.ignored;
      const nested = nestedErrors(error, outer, { runtime, context, ignored: ignoredFrames });

      const isUsable = runtime === 'native' ? selection.used.some(namesTheBug) : frames.length > 0;
      if (!isUsable && nested.every((cause) => cause.frames.length === 0)) {
        if (error.frames.length === 0) return { pass: 'The error has no frames.' };
        if (nested.length > 0 || saysMoreThanItsType(error))
          return { pass: 'No frame says where the bug is.' };
        return keyWithoutNames(error, outer, context.options.stackFrameDepth);
      }

      const exact = [
        ...(call ? [`calls: ${call}`] : []),
        ...nested.flatMap((cause) => cause.frames.map((part) => `cause: ${part}`)),
      ];
      const compared = selection.telling.slice(0, Math.max(FEATURE_FRAMES, frames.length));
      const verdict = {
        parts: [
          type,
          template,
          ...(call ? [call] : []),
          ...frames,
          ...nested.flatMap(({ parts }) => parts),
        ],
        culprit: culpritOf(selection.used),
        reason: reasonFor(outer, nested.length),
        ignoredFrames,
        features: {
          type,
          template,
          frames: [...compared.map(({ part }) => part), ...exact],
          causes: nested.map((cause) => ({ type: cause.type, template: cause.template })),
        },
      };
      if (error.causes.length === 0 && Object.isFrozen(error.frames[0])) {
        Object.freeze(verdict.parts);
        latestVerdicts.set(selection.used, { outer, verdict: Object.freeze(verdict) });
      }
      return verdict;
    },
  });
}

/** "Segmentation fault" is the message of every such crash. */
function saysMoreThanItsType({ type = '', message = '' }: ErrorEvent): boolean {
  return message !== '' && !(SELF_EXPLAINING_TYPES.test(type) || SIGNAL_DESCRIPTION.test(message));
}

/** With no name and no message to go by, even the machinery and the addresses have to count. */
function keyWithoutNames(
  error: ErrorEvent,
  { type, selection }: Description,
  depth: number,
): KeyVerdict {
  const {
    stack,
    used: [fault],
  } = selection;
  // Every abort has the same first frames, at the same offsets.
  const start = fault ? stack.indexOf(fault) : 0;
  const used = stack.slice(start, start + depth).filter(({ ignored }) => ignored !== GUESSED);
  const offsets = used.every(({ reading }) => reading.name)
    ? []
    : pageOffsets(error.stack ?? '', start, Math.min(depth, ADDRESSED_FRAMES));
  return {
    parts: [type, ...used.map(({ part }) => part), ...offsets],
    reason: 'No frame names the bug: type, the innermost frames and their offsets within a page.',
    ignoredFrames: stack
      .filter((entry) => !used.includes(entry))
      .map(({ frame, ignored }) => ({ frame, reason: ignored ?? 'deeper than stackFrameDepth' })),
  };
}

/** A stripped program's crashes all end in `main`, if they name anything. */
function namesTheBug({ reading: { name, part } }: StackFrame, depth: number): boolean {
  return name === '' ? part.startsWith('? ') : depth === 0 || name !== 'main';
}

function culpritOf(used: StackFrame[]): string | undefined {
  const reading = (used.find((entry) => entry.reading.name) ?? used[0])?.reading;
  if (!reading) return undefined;
  const { name, place } = reading;
  return name && place ? `${name} (${place})` : name || place;
}

function reasonFor({ dropsMessage, selection }: Description, nestedCount: number): string {
  const { used, isCycle } = selection;
  const hasNames = used.some(({ reading }) => reading.name);
  const frames = hasNames ? 'named frames' : 'the sequence of files, as no function has a name';
  const grounds = [
    'Type',
    !dropsMessage && 'message template',
    nestedCount > 0 && 'nested errors',
    used.length > 0 && (isCycle ? 'the cycle that overflowed the stack' : frames),
  ].filter(Boolean);
  const note = dropsMessage ? '; the message adds nothing to them' : '';
  return `${grounds.slice(0, -1).join(', ')} and ${grounds.at(-1)}${note}.`;
}
