import { expect, test } from 'vitest';
import { freeBytes } from '../../server/lib/free-bytes.js';

test('a buffer is emptied, unless others share its memory', () => {
  const [own, large] = [Buffer.alloc(10_000), Buffer.alloc(10_000)];
  const pooled = Buffer.from('short');
  freeBytes([own, own, large.subarray(1), pooled]);
  freeBytes([own]);
  expect([own.length, large.length, pooled.toString()]).toEqual([0, 10_000, 'short']);
});
