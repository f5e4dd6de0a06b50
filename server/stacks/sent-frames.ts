import type { Frame } from '../event/error-event.js';
import { finishFrame } from './finish-exception.js';
import { platformOfFrames, type Platform } from './platform.js';

interface Finished {
  stated: Platform | undefined;
  platform: Platform | undefined;
  frames: Frame[];
}

const latest = new WeakMap<Frame[], Finished>();

/** Completes the frames that a sender listed. A frozen list cannot change, so it is done only once. */
export function finishSentFrames(sent: Frame[], stated: Platform | undefined): Finished {
  const known = latest.get(sent);
  if (known && known.stated === stated) return known;
  const platform = stated ?? platformOfFrames(sent);
  const frames = sent.map((frame) => Object.freeze(finishFrame(frame, platform)));
  const finished = { stated, platform, frames };
  if (Object.isFrozen(sent)) latest.set(sent, finished);
  return finished;
}
