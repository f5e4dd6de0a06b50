import type { ShownFrameFragment } from '../../generated/graphql';

type Frame = Partial<ShownFrameFragment>;

export function nameOf(frame: Frame): string {
  return (
    [frame.module, frame.function].filter(Boolean).join('.') ||
    (frame.trust || frame.moduleOffset ? '(unknown)' : '(anonymous)')
  );
}

export function placeOf({ file, line, column, package: library, moduleOffset }: Frame): string {
  if (!file) return [library, moduleOffset].filter(Boolean).join('+');
  return [file.replace(/^file:\/\//, ''), line, column].filter(Boolean).join(':');
}
