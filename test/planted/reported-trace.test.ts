import { expect, test } from 'vitest';
import { withSeededValues } from './reported-trace.js';

test("a Go trace is the same wherever the program's heap starts", () => {
  const traces = ['0x2a9f6c0f80e0', '0xc0000f80e0', '0x980f80e0', '0x80f80e0'].map((heap) =>
    withSeededValues(`main.invoke(0x1?, {0x772e6a, 0x6}, {${heap}, 0x1e})`, 'seed'),
  );
  expect(new Set(traces).size).toBe(1);
  expect(traces[0]).toContain('{0x772e6a, 0x6}');
});
