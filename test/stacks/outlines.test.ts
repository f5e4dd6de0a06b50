import { expect, test } from 'vitest';
import { parsed, TRACES } from './traces.js';

function outline({ relation, type, message, frames, causes }) {
  const frameLine = (frame) =>
    [
      frame.inApp ? 'app' : 'lib',
      frame.module && `[${frame.module}]`,
      frame.function ?? '-',
      frame.file && `@ ${[frame.file, frame.line, frame.column].filter(Boolean).join(':')}`,
      frame.package && `in ${frame.package}`,
    ]
      .filter(Boolean)
      .join(' ');
  return [
    `${relation ?? 'error'} ${type ?? '-'} ${JSON.stringify(message ?? null)}`,
    ...[...frames.map(frameLine), ...causes.flatMap(outline)].map((line) => `  ${line}`),
  ];
}

test.each([...new Set(TRACES.map(({ platform }) => platform))])('reads %s', async (platform) => {
  const outlines = TRACES.filter((trace) => trace.platform === platform).map(({ name, text }) => {
    const error = parsed({ stack: text });
    expect(error.platform, name).toBe(platform);
    return `# ${name}\n${outline(error).join('\n')}\n`;
  });
  await expect(outlines.join('\n')).toMatchFileSnapshot(`outlines/${String(platform)}.txt`);
});
