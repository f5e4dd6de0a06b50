import { expect, test } from 'vitest';
import { keyWith, matches } from './with-rules.js';

test('the title is the rewritten message, and the values are captured', () => {
  const pattern = '503: GET /barns/${barn id}/stalls/${id}/feed/${id}';
  const [one, other] = ['7/stalls/a/feed/b', '81/stalls/c/d/feed/'].map((path) =>
    keyWith(pattern, { message: `503: GET /barns/${path}` }),
  );
  expect(one).toMatchObject({ title: pattern, hash: other.hash });
  expect(one.marks.captures).toEqual({ 'barn id': '7', id: 'a', 'id 2': 'b' });
  expect(other.marks.captures).toEqual({ 'barn id': '81', id: 'c/d', 'id 2': '' });
});

test('a hidden placeholder removes its text, across lines too', () => {
  const key = keyWith('${}Quota reached. Ask${}', {
    message: '{"a":\n1} Quota reached. Ask us\nlater',
  });
  expect(key.title).toBe('Quota reached. Ask');
  expect(key.marks.captures).toBeUndefined();
});

test('a placeholder is lazy', () => {
  expect(keyWith('${a} in ${b}', { message: 'x in y in z' }).marks.captures).toEqual({
    a: 'x',
    b: 'y in z',
  });
});

test.each([
  ['Lost (${n}).*', { message: 'Lost (2).*' }, true],
  ['Lost (${n}).*', { message: 'Lost (2) again' }, false],
  ['Lost ${n} sheep', { message: 'We Lost 2 sheep' }, false],
  ['Lost ${n} sheep', { message: 'Lost 2 sheep today' }, false],
  ['Lost ${n} sheep', { message: 'lost 2 sheep' }, false],
  ['Lost ${n} sheep', { message: 'Lost sheep' }, false],
  ['Lost ${n} sheep', { message: 'Uncaught RangeError: Lost 2 sheep' }, true],
  ['RangeError: Lost ${n}', { type: 'RangeError', message: 'Lost 2' }, true],
  ['Uncaught RangeError: Lost ${n}', { type: 'RangeError', message: 'Lost 2' }, true],
  ['RangeError: Lost ${n}', { type: 'TypeError', message: 'Lost 2' }, false],
])('%s on %j is %s', (pattern, error, expected) => {
  expect(matches(pattern, error)).toBe(expected);
});

test('a leading placeholder does not capture the type', () => {
  for (const error of [
    { type: 'TypeError', message: 'moo is not a cow' },
    { message: 'Uncaught TypeError: moo is not a cow' },
  ])
    expect(keyWith('${name} is not a cow', error).marks.captures).toEqual({ name: 'moo' });
});

test.each(['/barns/${id}', 'https://farm.example/barns/${id}', 'farm.example/barns/${id}'])(
  '%s groups the URL and leaves the key alone',
  (pattern) => {
    const error = { message: 'Gate stuck', url: 'https://farm.example/barns/7?tab=feed' };
    const key = keyWith(`/fields/\${id}\n${pattern}\n/\${any}`, error);
    expect(key.marks).toEqual({ groupedUrl: pattern, captures: { id: '7' }, ruleIds: [2] });
    expect(key.hash).toBe(keyWith([], error).hash);
  },
);
