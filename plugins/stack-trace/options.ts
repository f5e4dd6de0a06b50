import { z } from 'sheaf/plugin';

const texts = z.array(z.string().min(1).max(500)).max(100).default([]);

export const options = z.strictObject({
  stackFrameDepth: z.int().min(1).max(50).default(5).describe('How many frames go into a key.'),
  excludedPaths: texts.describe('Frames whose file or package contains one of these never count.'),
  inAppPrefixes: texts.describe(
    'If given, application frames are those whose module, function or path starts with one.',
  ),
  lineNumbers: z.boolean().default(false).describe('Tell errors apart by line number too.'),
});

export type Options = z.infer<typeof options>;
