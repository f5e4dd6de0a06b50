import type { ShownFrameFragment } from '../../generated/graphql';

type Frame = Partial<ShownFrameFragment>;

export function nameOf(frame: Frame): string {
  return [frame.module, frame.function].filter(Boolean).join('.') || '(anonymous)';
}

export function placeOf({ file, line, column, package: library }: Frame): string {
  if (!file) return library ?? '';
  return [file.replace(/^file:\/\//, ''), line, column].filter(Boolean).join(':');
}
