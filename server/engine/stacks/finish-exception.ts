import { cleanPosition } from '../event/clean-frames.js';
import type { Exception, Frame } from '../event/error-event.js';
import { SIZES } from '../event/sizes.js';
import { truncate } from '../event/text.js';
import { isInApp } from './in-app.js';
import type { Platform } from './platform.js';

/** How many more nested exceptions an error may have. It bounds their depth too. */
export interface Room {
  causes: number;
}

/** Brings what a parser read within the sizes that a sender's own fields have, and sets `inApp`. */
export function finishException(
  exception: Exception,
  platform: Platform | undefined,
  room: Room,
): Exception {
  const causes = exception.causes.slice(0, Math.max(room.causes, 0));
  room.causes -= causes.length;
  return {
    type: bounded(exception.type),
    message: bounded(exception.message?.trim(), SIZES.message),
    frames: exception.frames.slice(0, SIZES.frames).map((frame) => finishFrame(frame, platform)),
    causes: causes.map((cause) => ({
      ...finishException(cause, platform, room),
      relation: cause.relation,
    })),
  };
}

export function finishFrame(frame: Frame, platform: Platform | undefined): Frame {
  const finished: Frame = {
    function: bounded(frame.function),
    module: bounded(frame.module),
    package: bounded(frame.package),
    file: bounded(frame.file),
    line: cleanPosition(frame.line),
    column: cleanPosition(frame.column),
    inApp: frame.inApp,
    source: frame.source,
  };
  if (frame.trust || frame.moduleOffset !== undefined)
    Object.assign(finished, { trust: frame.trust, moduleOffset: frame.moduleOffset });
  finished.inApp ??= isInApp(finished, platform);
  return finished;
}

function bounded(text: string | undefined, size: number = SIZES.name): string | undefined {
  return text ? truncate(text, size) : undefined;
}
