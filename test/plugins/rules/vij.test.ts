import { expect, test } from 'vitest';
import { readRules } from '../../../plugins/rules/index.js';
import { keyWith, matches } from './with-rules.js';

test.each([
  ['socket closed|link down', true],
  ['/^LINK down$/i', true],
  ['/^LINK down$/', true],
  ['^NetError: link', true],
  ['\\b(cable cut|link down)\\b', true],
  ['link (up|down)|nothing', true],
  ['/cable cut | link down | no route/ i', true],
  ['/cable cut | link down | no route/i', false],
  ['link up', false],
  ['/link/down', false],
])('%s is %s', (pattern, expected) => {
  expect(matches({ pattern, mergeInto: 'x' }, { type: 'NetError', message: 'Link Down' })).toBe(
    expected,
  );
});

const SNIPPET = String.raw`// Shared with the admin app
export const groupingRules: Rule[] = [
  {
    name: 'The farm\'s "links"', // a; b
    pattern: /link down|http:\/\/[a-z/"]+ refused/i,
    mergeInto: "links",
  },
  /* const x = 1 */ { name: "Locks", pattern: /locked/, mergeInto: 'locks' },
];`;

test('the snippet is read with its regular expressions, and merges into the named fingerprint', () => {
  expect(readRules(SNIPPET).map(({ name }) => name)).toEqual(['The farm\'s "links"', 'Locks']);
  const key = keyWith(SNIPPET, { message: 'http://barn/door REFUSED' });
  expect(key.title).toBe('The farm\'s "links"');
  expect(keyWith(SNIPPET, { message: 'link down' }).hash).toBe(key.hash);
  expect(keyWith([], { message: 'other', fingerprint: ['links'] }).hash).toBe(key.hash);
});

test.each(['cable cut', 'Link down', 'no route'])(
  'a snippet with spaced tokens matches %s',
  (message) => {
    const snippet = `export const groupingRules = [
{ name: "Links" , pattern: /cable cut | link down | no route/ i , mergeInto: "links" },
{ name: "Locks" , pattern: /locked/ , mergeInto: "locks" }
];`;
    expect(keyWith(snippet, { message }).title).toBe('Links');
  },
);
