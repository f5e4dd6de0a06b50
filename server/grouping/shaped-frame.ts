import type { Frame } from '../event/error-event.js';

/** A frame as a `shape` hook may leave it. */
export interface ShapedFrame extends Frame {
  /** `inApp` was chosen and not guessed, so no later guess may overrule it. */
  isInAppChosen?: boolean;
}
