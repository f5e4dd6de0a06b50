import { expect, test } from 'vitest';
import { CASE_FILES, casesIn } from '../support/cases.js';
import { eventOf, keyOf } from '../support/engine.js';

const ERRORS = CASE_FILES.flatMap(casesIn).flatMap(({ events }) => events);
const withTrace = (message) => ({
  type: 'Error',
  message,
  stack: `Error: ${message}\n    at inner (/app/known.js:1:1)\n    at outer (/app/known.js:2:1)`,
});

test('an error that is seen again gets the same key and explanation', () => {
  const once = ERRORS.map((error) => structuredClone(keyOf(error)));
  expect(ERRORS.map((error) => keyOf(error))).toEqual(once);
});

test('errors with one trace share frames, but keep their own message and options', () => {
  const [first, second] = ['cart is empty', 'card was declined'].map((message) =>
    eventOf(withTrace(message)),
  );
  expect(second.frames[0]).toBe(first.frames[0]);
  expect(second.message).toBe('card was declined');

  first.frames.reverse();
  const shallow = { plugins: { 'stack-trace': { options: { stackFrameDepth: 1 } } } };
  expect(keyOf(withTrace('m')).explanation.parts).toHaveLength(4);
  expect(keyOf(withTrace('m'), shallow).explanation.parts).toEqual([
    'Error',
    'm',
    expect.stringContaining('inner'),
  ]);
});
