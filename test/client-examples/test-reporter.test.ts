import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { consumerOf } from '../support/consumer.js';

const reporter = readFileSync('client-examples/test-reporter.mjs', 'utf8');
const run = (files) =>
  consumerOf({ 'reporter.mjs': reporter, ...files })('--test', '--test-reporter', './reporter.mjs');

test("the reporter lists a failing run's tests by bug", async () => {
  const { code, stdout } = await run({
    'shop.js': `
      export function priceOf(item) { return item.price.net; }
      function weigh(order) { throw new RangeError('Order ' + order + ' is too heavy'); }
      export function ship(order) { weigh(order); }`,
    'cart.test.js': `
      import { describe, it } from 'node:test';
      import { priceOf, ship } from './shop.js';
      describe('cart', () => {
        it('adds up', () => priceOf({}));
        it('is empty', () => {});
        it('ships', () => ship(1234));
        it('takes coupons', { todo: true }, () => priceOf({}));
        it('throws a text', () => { throw 'no basket'; });
      });`,
    'invoice.test.js': `
      import { test } from 'node:test';
      import { priceOf, ship } from './shop.js';
      test('prints', () => priceOf({}));
      test('sends', () => ship(98));
      test('rounds', async () => priceOf({}));`,
  });
  const [summary, ...groups] = stdout.trim().split('\n\n');
  // Files run side by side, so their tests come in any order.
  const listed: string[][] = groups.map((lines) => lines.split('\n    '));
  expect(summary).toBe('6 failures in 3 groups');
  expect(listed.map(([heading, ...names]) => [heading, names.sort()])).toEqual([
    [
      "3 × TypeError: Cannot read properties of undefined (reading 'net')  in priceOf (shop.js)",
      ['adds up', 'prints', 'rounds'],
    ],
    ['2 × RangeError: Order <number> is too heavy  in weigh (shop.js)', ['sends', 'ships']],
    ['1 × no basket', ['throws a text']],
  ]);
  expect(code).toBe(1);
});

test('the reporter lets a passing run pass', async () => {
  const passing = "import { test } from 'node:test'; test('passes', () => {});";
  expect(await run({ 'one.test.js': passing })).toMatchObject({
    code: 0,
    stdout: '0 failures in 0 groups\n',
  });
});
