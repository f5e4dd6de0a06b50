import { perTrace, type Exception, type IgnoredFrame, type PluginContext } from 'sheaf/plugin';
import { cluesOf, withoutValues, type Clues } from './clues.js';
import type { Options } from './options.js';
import { originOf, type Origin } from './origin.js';
import type { Runtime } from './runtime.js';
import { selectFrames, type Selection } from './select-frames.js';
import { stableType } from './stable-type.js';
import {
  MEMBER_COUNT,
  SELF_EXPLAINING_TYPES,
  SIGNAL_DESCRIPTION,
  STACK_OVERFLOW,
  TRANSLATED_TYPES,
} from './tables/runtime-wording.js';

/** What one exception, the reported one or a nested one, gives to a key. */
export interface Description {
  exception: Exception;
  type: string;
  template: string;
  /** Whether the message was left out because the runtime words it in many ways. */
  dropsMessage: boolean;
  /** Other errors of the trace share it. */
  selection: Selection;
  /** The parts of the frames that count. */
  frames: string[];
  /** The frames that do not. */
  ignored: readonly IgnoredFrame[];
  /** The library function that failed, where no message says what went wrong. */
  call?: string;
  /** Set where blame chose the frames. */
  clues?: { keyed: Clues; known: Clues };
}

export interface Scope {
  runtime: Runtime;
  context: PluginContext<Options>;
}

const recallSelection = perTrace(
  (
    frames,
    runtime: Runtime,
    options: Options,
    isOverflow: boolean,
    origin: Origin,
    maxFrames?: number,
  ) => selectFrames(frames, { runtime, options, isOverflow, origin, maxFrames }),
);

/** A wrapper's `origin` follows from its causes. */
export function describeException(
  exception: Exception,
  { runtime, context }: Scope,
  origin?: Origin,
): Description {
  const { type = '', message = '' } = exception;
  const worded = context.template(withoutMemberCount(exception));
  const claimed = origin ?? originOf(exception, worded, runtime);
  const isOverflow = STACK_OVERFLOW.test(type) || STACK_OVERFLOW.test(message.slice(0, 80));
  const { frames } = exception;
  const maxFrames = exception.maxFrames ?? (isNamelessPanic(exception) ? 0 : undefined);
  const selection = recallSelection(
    frames,
    runtime,
    context.options,
    isOverflow,
    claimed,
    maxFrames,
  );
  const { used, called, isCycle, blame } = selection;
  const dropsMessage =
    isCycle ||
    repeatsMembers(exception) ||
    (used.some(({ reading }) => reading.name) &&
      (SELF_EXPLAINING_TYPES.test(type) ||
        SIGNAL_DESCRIPTION.test(message) ||
        (called !== undefined && TRANSLATED_TYPES.test(type))));
  const isFault = claimed === 'fault';
  const template = dropsMessage ? '' : blame ? withoutValues(worded, exception, isFault) : worded;
  const needsCall = called && !template && !isCycle && runtime !== 'native';
  return {
    exception,
    // Firefox throws an InternalError where the other engines throw a RangeError.
    type: isCycle && type === 'InternalError' ? 'RangeError' : stableType(type, worded),
    template,
    dropsMessage,
    selection,
    frames: used.map(({ part }) => part),
    ignored: needsCall
      ? selection.ignored.filter(({ frame }) => frame !== called.frame)
      : selection.ignored,
    call: needsCall ? called.reading.part : undefined,
    clues: blame && cluesOf(exception, blame, isFault, runtime),
  };
}

/** Every panic ends in the same twenty frames, and without symbols nothing shows where those start. */
function isNamelessPanic({ type, frames: [innermost] }: Exception): boolean {
  return type === 'panic' && innermost?.moduleOffset !== undefined && !innermost.function;
}

/** An aggregate's message often lists its members, in their order and number. */
function repeatsMembers({ type, message, causes }: Exception): boolean {
  const member = causes.find(({ relation }) => relation === 'member');
  if (type === 'System.AggregateException') return causes.length > 0;
  return Boolean(member?.message && message?.includes(member.message));
}

function withoutMemberCount(exception: Exception): Exception {
  if (exception.causes.length === 0) return exception;
  return { ...exception, message: exception.message?.replace(MEMBER_COUNT, '') };
}
