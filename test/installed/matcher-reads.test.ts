import { expect, test } from 'vitest';
import { createGrouper } from '../../server/grouper.js';
import { testGrouping } from '../../server/testing.js';
import { sameTagMatcher } from '../support/plugins.js';

/** A matcher that joins nothing, and notes in `seen` what each method is given. */
function watching(name, matcherReads) {
  const seen = [];
  const note = (key) => void seen.push(key);
  return { seen, name, version: 1, matcherReads, matcher: () => ({ add: note, match: note }) };
}

test('each matcher sees what it asked for, of the first error, and one that did not ask sees nothing', async () => {
  const paths = ['customer.plan', 'customer', 'seats', 'password', 'pin', 'constructor'];
  const plugins = [
    watching('a', { tags: ['incident', 'absent'], release: true }),
    watching('b', { metadata: paths }),
    watching('c'),
  ];
  const shaping = { name: 'd', version: 1, shape: (error) => ({ error: { ...error, tags: {} } }) };
  const settings = { secretNames: ['pin'] };
  const grouper = await createGrouper({ plugins: [...plugins, shaping], settings });
  const error = {
    message: 'Broken',
    release: '1.2',
    tags: { incident: 'I-1', other: 'x' },
    metadata: { customer: { plan: 'gold' }, seats: 7, password: 'hunter2', pin: 'x1234' },
  };
  const { group } = await grouper.add(error);
  await grouper.add({ ...error, release: '1.3' });

  const [a, b, c] = plugins.map(({ seen }) => seen);
  const twice = (values) => [values, values];
  expect(a.map(({ values }) => values)).toEqual(
    twice({ tags: { incident: 'I-1' }, release: '1.2', metadata: {} }),
  );
  expect(b.map(({ values }) => JSON.stringify(values))).toEqual(
    twice('{"tags":{},"metadata":{"customer.plan":"gold","seats":"7"}}'),
  );
  const alone = watching('c');
  const without = await (await createGrouper({ plugins: [alone] })).add(error);
  expect(c).toStrictEqual(alone.seen);
  expect(Object.keys(c[0])).toEqual(['features', 'kind']);
  expect(group).toBe(without.group);
});

test('long values are cut, and stay different', async () => {
  const plugin = watching('a', { metadata: ['query'] });
  const grouper = await createGrouper({ plugins: [plugin] });
  for (const message of ['Disk full', 'No route'])
    await grouper.add({ message, metadata: { query: 'a b '.repeat(500) + message } });
  const values = new Set(plugin.seen.map((key) => key.values.metadata.query));
  expect([...values].map(({ length }) => length)).toEqual([200, 200]);
});

test('what is read follows the options', () => {
  const { assertTogether } = testGrouping(sameTagMatcher(), { options: { tag: 't' } });
  const both = (tags) => ['Disk full', 'No route'].map((message) => ({ message, tags }));
  assertTogether(...both({ t: 'x' }));
  expect(() => assertTogether(...both({ incident: 'x' }))).toThrow('should be together');
});

test.for([
  [{ tags: 'incident' }, /plugins\.a\.matcherReads\.tags: .*(list|array)/],
  [{ tag: ['incident'] }, /plugins\.a\.matcherReads: .*tag/],
  [{ metadata: [''] }, /matcherReads\.metadata\[0\]/],
  [{ tags: 'abcdefghijk'.split('') }, /matcherReads\.tags: .*10/],
  [['incident'], /plugins\.a\.matcherReads: .*object/],
  [() => {}, /plugins\.a\.matcherReads: /],
  [async () => ({}), /matcherReads: It returned a promise/],
  [({ options }) => options.no.tags, /matcherReads: Cannot read/],
])('the declaration %j is refused', async ([reads, message]) => {
  await expect(createGrouper({ plugins: [watching('a', reads)] })).rejects.toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringMatching(message),
  });
});
