import { expect, test } from 'vitest';
import { JAVA, keyWith, matches, NATIVE, NODE } from './with-rules.js';

const rule = (fingerprint, conditions, more = {}) => ({
  name: `All ${fingerprint}`,
  fingerprint,
  conditions: conditions.map(([field, operator, value]) => ({ field, operator, value })),
  ...more,
});

const CARD = {
  type: 'CardError',
  message: 'Card 42 was declined',
  url: 'https://shop.example/api/pay?step=2',
  tags: { status: '402', 'bank.name': 'Elm' },
};

test.each([
  ['error.message', 'equals', 'Card 42 was declined', true],
  ['error.message', 'equals', 'card 42 was declined', false],
  ['error.message', 'equals', 'Card 42', false],
  ['error.message', 'contains', 'WAS DECL', true],
  ['error.message', 'contains', 'accepted', false],
  ['error.message', 'regex', 'Card \\d+ was', true],
  ['error.message', 'regex', 'card \\d+ was', false],
  ['error.message', 'regex', '(?i)refused|DECLINED', true],
  ['error.message', 'startsWith', 'Card', true],
  ['error.message', 'startsWith', 'card', false],
  ['error.message', 'startsWith', 'declined', false],
  ['error.message', 'endsWith', 'declined', true],
  ['error.message', 'endsWith', 'Card', false],
  ['error.type', 'not_equals', 'CardError', false],
  ['error.type', 'not_equals', 'TypeError', true],
  ['error.url', 'startsWith', '/api/', true],
  ['error.url', 'startsWith', 'https://shop.example/', true],
  ['error.url', 'startsWith', '/pay', false],
  ['error.url', 'endsWith', '/pay', true],
  ['error.url', 'contains', 'step=2', true],
  ['error.tags.status', 'equals', 402, true],
  ['error.tags.bank.name', 'equals', 'Elm', true],
  ['error.tags.plan', 'equals', '', false],
  ['error.tags.plan', 'not_equals', 'free', true],
  ['error.tags.constructor', 'contains', '', false],
])('%s %s %j is %s', (field, operator, value, expected) => {
  expect(matches(rule('x', [[field, operator, value]]), CARD)).toBe(expected);
});

test('a type is matched with or without its package', () => {
  for (const type of ['IllegalStateException', 'java.lang.IllegalStateException'])
    expect(matches(rule('x', [['error.type', 'equals', type]]), JAVA)).toBe(true);
});

test('error.stack is the printed trace, or the frames if only they were sent', () => {
  expect(matches(rule('x', [['error.stack', 'contains', 'oven.js:4']]), NODE)).toBe(true);
  expect(matches(rule('x', [['error.stack', 'contains', 'at inflate']]), NATIVE)).toBe(true);
  expect(matches(rule('x', [['error.stack', 'contains', 'at inflate']]), NODE)).toBe(false);
});

test('all conditions must hold, and otherwise the default grouping stands', () => {
  const both = rule('cards', [
    ['error.type', 'equals', 'CardError'],
    ['error.message', 'contains', 'declined'],
  ]);
  expect(keyWith(both, CARD)).toMatchObject({
    title: 'All cards',
    explanation: { plugin: 'rules', parts: ['cards'] },
  });
  const other = { ...CARD, message: 'Card expired' };
  expect(keyWith(both, other).hash).toBe(keyWith([], other).hash);
});

test('the lowest priority that matches wins, and rules without one come last', () => {
  const rules = [
    rule('unranked', []),
    rule('catch-all', [], { priority: 99 }),
    rule('cards', [['error.type', 'equals', 'CardError']], { priority: 2 }),
  ];
  expect(keyWith({ rules }, CARD).explanation.parts).toEqual(['cards']);
  expect(keyWith({ rules }, NODE).explanation.parts).toEqual(['catch-all']);
});
