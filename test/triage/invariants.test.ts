import { expect, test } from 'vitest';
import { readField } from '../../server/engine/event/fields.js';
import {
  describeInvariant,
  firstViolated,
  mostUsersNeeded,
  readInvariants,
} from '../../server/groups/invariants/index.js';
import { compareVersions, latestVersion } from '../../server/lib/version.js';

const errorWith = (more) => ({ timestamp: new Date(5000), tags: {}, metadata: {}, ...more });
const later = { type: 'version_gt', field: 'application.version', version: '1.0.2' };
const after = { type: 'timestamp_gt', timestamp: 5 };
const linux = { type: 'regular_expression', field: 'uname.sysname', pattern: '^linux$' };
const users = { type: 'users_ge', count: 3 };
const both = { type: 'and', children: [later, users] };

test('versions sort as people expect', () => {
  const rising = `0.9 1.0.0-1 1.0.0-alpha 1.0.0-alpha.1 1.0.0-alpha.beta 1.0.0-beta.2 1.0.0-beta.11
    1.0rc2 1.0.0-RC10 1 1.0.post1 1.0.2 1.0.10 v1.2 app@1.2.3+4 1.2.3.4 @shop/web2@1.3 release-1.4
    build-7 2024.01.15 99999999999999999998 99999999999999999999`.split(/\s+/);
  for (const [i, a] of rising.entries()) {
    expect(
      rising.map((b) => compareVersions(a, b)),
      a,
    ).toEqual(rising.map((_, j) => Math.sign(i - j)));
  }
});

test.each(['v1.2', '1.2.0.0', 'app@1.2+9', '1.2 (45)', '1.2.0.RELEASE', 'Shop/1.02'])(
  '%s is 1.2',
  (version) => expect(compareVersions(version, '1.2')).toBe(0),
);

test.each([
  ['app@1.2.0+42', 'app@1.2.0+41', 1],
  ['1.2 (9)', '1.2 (10)', -1],
  ['1.2+build.7', '1.2+7', 0],
  ['1.2+99', '1.3+1', -1],
  ['1.2+4f9c', '1.2+3', 0],
])('the builds of %s and %s compare as %i', (a, b, expected) =>
  expect(compareVersions(a, b)).toBe(expected),
);

test('the latest version skips what is none, and prefers a numbered build', () => {
  expect(latestVersion(['3fa9c1e', '2.10', '2.10+8', '2.9+70', '2.10+7'])).toBe('2.10+8');
  expect(latestVersion(['3fa9c1e', '2024-01-15'])).toBeUndefined();
});

test.each(['', 'latest', '3fa9c1e', 'app@3fa9c1e'])('"%s" is no version', (text) =>
  expect(compareVersions(text, '1')).toBeNaN(),
);

test.each([
  [later, { release: '1.0.10' }, true],
  [later, { release: '1.0.2' }, false],
  [later, {}, false],
  [later, { release: '2', metadata: { application: { version: '1.0' } } }, false],
  [{ ...later, type: 'version_ge' }, { release: '1.0.2' }, true],
  [{ ...later, type: 'version_ge' }, { release: 'main' }, false],
  [after, {}, false],
  [after, { timestamp: new Date(5001) }, true],
  [linux, { tags: { 'uname.sysname': 'linux' } }, true],
  [{ ...linux, pattern: '.*' }, {}, false],
  [{ type: 'count_ge', count: 4 }, {}, true],
  [{ type: 'count_ge', count: 5 }, {}, false],
  [{ ...users, count: 4 }, {}, false],
  [both, { release: '2' }, true],
  [both, { release: '1' }, false],
])('%j on %j is %s', (invariant, more, isViolated) => {
  const violated = firstViolated([invariant], errorWith(more), { count: 4, users: 3 });
  expect(violated).toBe(isViolated ? invariant : undefined);
});

test('the root list gives alternatives', () => {
  expect(firstViolated([after, later], errorWith({ release: '3' }), { count: 1, users: 0 })).toBe(
    later,
  );
});

test('a list, a lone invariant and JSON text read alike', () => {
  for (const given of [[both], both, JSON.stringify([both])]) {
    expect(readInvariants(given, 'until')).toEqual([both]);
  }
  expect(mostUsersNeeded([after, both])).toBe(3);
  expect(describeInvariant(both)).toBe(
    'application.version is later than 1.0.2 and it affects 3 users',
  );
});

test.each([
  [
    [{ type: 'and', children: [after, { ...later, version: 'x' }] }],
    'until[0].children[1].version',
  ],
  [[after, { type: 'and', children: [both] }], 'until[1].children[0].type: "and" cannot be nested'],
  [[{ type: 'and', children: [] }], 'until[0].children'],
  [[{ type: 'or' }], 'until[0].type'],
  [[{ ...linux, pattern: '(' }], 'until[0].pattern: invalid regular expression'],
  [[{ ...after, timestamp: 1_704_067_200_000 }], 'until[0].timestamp: expected seconds'],
  [[{ ...users, count: 10_001 }], 'until[0].count'],
  [[{ ...after, feild: 'x' }], 'feild'],
  [Array(51).fill(after), 'at most 50'],
  ['[{', 'invalid JSON'],
  [7, 'until: '],
])('malformed invariant %# is refused with its path', (given, problem) => {
  expect(() => readInvariants(given, 'until')).toThrow(problem);
});

test.each([
  ['feature', 'tagged'],
  ['tags.feature', 'tagged'],
  ['metadata.feature', 'checkout'],
  ['os.uname.sysname', 'linux'],
  ['metadata.items.0.isFree', 'false'],
  ['error.message', 'Boom'],
  ['application', 'shop'],
  ['os', undefined],
  ['metadata.app', undefined],
  ['constructor', undefined],
  ['items.length', undefined],
])('the field %s is %s', (field, value) => {
  const metadata = {
    feature: 'checkout',
    os: { 'uname.sysname': 'linux' },
    items: [{ isFree: false }],
  };
  const error = errorWith({ message: 'Boom', app: 'shop', tags: { feature: 'tagged' }, metadata });
  expect(readField(error, field)).toBe(value);
});
