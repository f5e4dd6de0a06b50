import { definePlugin, type ErrorEvent, type IgnoredFrame, type KeyVerdict } from 'sheaf/plugin';
import { describeChain, partsOf, type Chain } from './describe-chain.js';
import type { Description } from './describe-exception.js';
import { featuresOf } from './features.js';
import { GUESSED } from './guesses.js';
import { options } from './options.js';
import type { Origin } from './origin.js';
import { pageOffsets } from './page-offsets.js';
import { callerOf, culpritOf } from './places.js';
import { runtimeOf } from './runtime.js';
import type { StackFrame } from './select-frames.js';
import { SELF_EXPLAINING_TYPES, SIGNAL_DESCRIPTION } from './tables/runtime-wording.js';

/** Below these, a debugger without symbols often mistakes data for return addresses. */
const ADDRESSED_FRAMES = 2;

const BLAMED: Record<Origin, string> = {
  fault: 'the site where the runtime raised it',
  call: 'the application code that made the failed call',
  throw: 'the code that threw it, out to the first caller that is no helper',
  relay: 'the code that wrapped it',
};

export function stackTracePlugin() {
  return definePlugin({
    name: 'stack-trace',
    version: 3,
    description: 'Groups by type, message template, causes and the code that is to blame.',
    options,
    key(error, context) {
      const runtime = runtimeOf(
        error.platform,
        error.frames.length > 0 ? error.frames : (error.causes[0]?.frames ?? []),
      );
      const ignored: IgnoredFrame[] = [];
      const chain = describeChain(error, { runtime, context }, ignored);
      const [outer] = chain;
      const isUsable =
        runtime === 'native' ? outer.selection.used.some(namesTheBug) : outer.frames.length > 0;
      if (!isUsable && chain.slice(1).every((cause) => cause.frames.length === 0)) {
        if (error.frames.length === 0) return { pass: 'The error has no frames.' };
        if (chain.length > 1 || saysMoreThanItsType(error))
          return { pass: 'No frame says where the bug is.' };
        return keyWithoutNames(error, outer, context.options.stackFrameDepth);
      }
      return verdictOn(chain, error, ignored);
    },
  });
}

function verdictOn(chain: Chain, error: ErrorEvent, ignoredOfCauses: IgnoredFrame[]): KeyVerdict {
  const features = featuresOf(chain, error.release);
  const parts: string[] = [];
  for (const one of chain)
    parts.push(parts.length === 0 ? one.type : `caused by ${one.type}`, ...partsOf(one));
  if (features.site?.madeUpNames) parts.push(`renamed: ${features.site.madeUpNames}`);
  const { exception, ignored } = chain[0];
  const caller = callerOf(chain, error);
  return {
    parts,
    titledBy: exception.frames === error.frames ? undefined : exception,
    reason: reasonFor(chain),
    features,
    culprit: culpritOf(chain, caller),
    ignoredFrames: [...ignored, ...ignoredOfCauses],
    caller,
  };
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

function reasonFor(chain: Chain): string {
  const { dropsMessage, selection, frames } = chain[0];
  const { used, isCycle, blame } = selection;
  const hasNames = used.some(({ reading }) => reading.name);
  const byDepth = hasNames ? 'named frames' : 'the sequence of files, as no function has a name';
  const place = blame ? BLAMED[blame.origin] : byDepth;
  const grounds = [
    !dropsMessage && 'message template',
    chain.length > 1 && 'nested errors',
    frames.length > 0 && (isCycle ? 'the cycle that overflowed the stack' : place),
  ].filter(Boolean);
  const last = grounds.pop();
  const note = dropsMessage ? '; the message adds nothing to them' : '';
  return `${grounds.reduce((text, ground) => `${text}, ${ground}`, 'Type')} and ${last}${note}.`;
}
