import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { createGrouper } from '../../server/grouper.js';
import { testGrouping } from '../../server/testing.js';

const withKey = (key) => testGrouping({ name: 'mine', version: 1, key });
const byTeam = withKey(({ tags }) => (tags.team ? { parts: [tags.team] } : null));
const of = (team) => ({ message: 'Broken', tags: { team } });

test('a failed assertion names the errors and says why', () => {
  expect(() => byTeam.assertTogether(of('a'), of('a'), of('b'))).toThrow(
    /Errors 1 and 3 should be together.*Only the second has "b"/s,
  );
  expect(() => byTeam.assertApart(of('a'), of('b'), of('b'))).toThrow(
    /Errors 2 and 3 should be apart.*the same key, from mine/s,
  );
});

test('traces and thrown errors go through the built-in plugins', () => {
  const error = new TypeError('Broken');
  expect(byTeam.keyOf(error.stack).hash).toBe(byTeam.keyOf(error).hash);
  expect(byTeam.keyOf(error).explanation.plugin).toBe('stack-trace');
});

test('no assertion passes by accident', () => {
  const throwing = withKey(({ metadata }) => metadata.order.id);
  expect(() => throwing.assertTogether(of('a'), of('a'))).toThrow('mine failed on error 1');
  const dropping = withKey(() => ({ drop: 'Noise.' }));
  expect(() => dropping.assertTogether(of('a'), of('a'))).toThrow('Error 1 is dropped');
  expect(() => byTeam.assertApart(of('a'))).toThrow('at least two');
});

test('a malformed match is a failure of its matcher', () => {
  const matcher = () => ({ add() {}, match: () => ({ id: 0, score: 'high' }) });
  const { keyOf } = testGrouping({ name: 'mine', version: 1, matcher });
  expect(() => keyOf(of('a'))).toThrow('mine failed on error 1: match.score');
});

test('a plugin sees in its tests the error that it sees in a grouper', async () => {
  const key = ({ type, causes, tags }) => ({
    parts: [
      type,
      ...causes.map(({ relation, message }) => `${relation}: ${message}`),
      tags.pin ?? '',
    ],
  });
  const plugin = { name: 'mine', version: 1, key };
  const settings = { secretNames: ['pin'] };
  const grouper = await createGrouper({ plugins: [plugin], settings });
  const circular = new Error('Again');
  circular.cause = circular;
  for (const error of [
    new AggregateError([new Error('First'), new Error('Second')], 'Both', { cause: 'a text' }),
    runInNewContext('new RangeError("Of another realm")'),
    { name: 'TypeError', message: 'Serialized', tags: { pin: 'x1234' } },
    circular,
  ]) {
    const { explanation } = testGrouping(plugin, { settings }).keyOf(error);
    expect(explanation.parts).toEqual((await grouper.add(error)).explanation.parts);
    expect(explanation.plugin).toBe('mine');
  }
});
