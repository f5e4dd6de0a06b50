import { expect, test } from 'vitest';
import { patternBudget, runLimited } from '../../server/patterns/time-limit.js';
import { eventually } from '../support/client.js';

test('a match that ran out of time without using the processor is tried again', async () => {
  await eventually(() => {
    let attempts = 0;
    const outcome = runLimited(patternBudget(), () => {
      attempts += 1;
      if (attempts === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
      return true;
    });
    expect([outcome, attempts]).toEqual([true, 2]);
  });
});
