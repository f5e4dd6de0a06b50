import type { Need } from '../../../engine/event/error-event.js';
import { finishFrame } from '../../../engine/stacks/finish-exception.js';
import type { Symbolicating } from '../../../groups/late-frames/symbolicate-job.js';
import type { Session } from '../../../store/db/session.js';
import { findDump } from '../../../store/queues/dumps.js';
import { dumpError } from './dump-error.js';
import type { WalkThread } from './walk-thread.js';

/** Symbols change where a stack leads, and not only its names, so a dump is walked from the start. */
export function withDumps(
  others: Symbolicating,
  session: Session,
  walks: WalkThread,
): Symbolicating {
  return {
    async symbolicateAgain(projectId, stored) {
      const before = stored.symbols?.needs ?? [];
      const [innermost] = stored.frames ?? stored.symbols?.stacks?.[0] ?? [];
      // Only a walk says how a frame was found.
      if (!innermost?.trust) return others.symbolicateAgain(projectId, stored);
      const dump = await findDump(session, stored.id ?? '');
      if (!dump) return stored;
      const { frames = [], symbols } = dumpError(dump, await walks.walk(dump));
      const isLost = ({ names: [name], isMet }: Need) =>
        isMet && symbols?.needs.some((need) => need.names[0] === name && !need.isMet);
      // It keeps the frames that since deleted symbols gave it.
      if (!symbols || before.some(isLost)) return stored;
      const stacks = [frames.map((frame) => finishFrame(frame, 'native'))];
      return { ...stored, frames: undefined, symbols: { ...symbols, stacks } };
    },
  };
}
