import { definePlugin, z, type Frame, type IgnoredFrame } from 'sheaf/plugin';

const options = z.strictObject({
  stackFrameDepth: z.int().min(1).max(50).default(5).describe('How many frames go into a key.'),
});

export function stackTracePlugin() {
  return definePlugin({
    name: 'stack-trace',
    version: 1,
    description: 'Groups by type, message template and the innermost application frames.',
    options,
    key(error, context) {
      if (error.frames.length === 0) return { pass: 'The error has no frames.' };
      const hasApplicationFrames = error.frames.some(({ inApp }) => inApp !== false);
      const used: Frame[] = [];
      const ignoredFrames: IgnoredFrame[] = [];
      for (const frame of error.frames) {
        if (hasApplicationFrames && frame.inApp === false) {
          ignoredFrames.push({ frame, reason: 'not application code' });
        } else if (used.length === context.options.stackFrameDepth) {
          ignoredFrames.push({ frame, reason: 'deeper than stackFrameDepth' });
        } else {
          used.push(frame);
        }
      }
      return {
        parts: [error.type ?? '', context.template(error), ...used.map(framePart)],
        reason: 'Type, message template and frames, without lines and directories.',
        ignoredFrames,
        features: {
          type: error.type ?? '',
          template: context.template(error),
          frames: used.map(framePart),
          causes: [],
        },
      };
    },
  });
}

function framePart(frame: Frame): string {
  const file = frame.file?.split('?', 1)[0]?.split(/[\\/]/).at(-1);
  return [frame.module, frame.function, file].filter(Boolean).join(' ');
}
