// Reads the text of a search box, as Sentry's users type it.
import { LEVELS } from '../../../engine/event/level.js';
import { namedWord, WORD_NAMES, wordsIn } from '../../../engine/event/search-words.js';
import { login } from '../../../features/people/login.js';
import { limitExceeded } from '../../../lib/limits.js';
import { Refusal } from '../../../lib/refusal.js';
import type { GroupFilter } from '../../../store/groups/group-filter.js';
import type { Principal } from '../../access/principal.js';

const MOST_PIECES = 40;

/** A colon before a space, a slash or another colon is text: `TypeError: x`, a URL, `std::vector`. */
const PART = /(?:(!?)([a-z_][\w.-]*|tags\[[^\]\s]+\]):(?![\s:]|\/\/|$))?("[^"]*"|\S+)/gi;
const AGE = /^([+-])(\d{1,5})([mhdw])$/;
const MINUTES: Record<string, number> = { m: 1, h: 60, d: 1440, w: 10_080 };

const STANDINGS = new Map<string, GroupFilter>([
  ['open', { status: ['OPEN'] }],
  ['unresolved', { status: ['OPEN'] }],
  ['resolved', { status: ['RESOLVED'] }],
  ['muted', { status: ['MUTED'] }],
  ['archived', { status: ['ARCHIVED'] }],
  ['ignored', { status: ['MUTED', 'ARCHIVED'] }],
  ['assigned', { assignee: 'anybody' }],
  ['unassigned', { assignee: 'nobody' }],
]);

type Reader = (
  value: string,
  refuse: (problem: string) => never,
  viewer: Principal | null,
) => GroupFilter;

const piecesOf = (text: string) =>
  text.split(/[\s*]+/).filter((piece) => /[\p{L}\p{N}]/u.test(piece));
const isYes = (value: string) => ['1', 'true', 'yes'].includes(value.toLowerCase());
const handled = (is: boolean) => ({ tags: [{ name: 'handled', value: String(is) }] });

const readAge: Reader = (value, refuse) => {
  const [, sign, count, unit = ''] = AGE.exec(value) ?? refuse('write an age, such as -24h or +7d');
  const time = new Date(Math.max(0, Date.now() - Number(count) * (MINUTES[unit] ?? 0) * 60_000));
  return sign === '-' ? { since: time } : { until: time };
};

/** Sentry writes it as `user:id:7` or `user:email:…`. */
const readUser: Reader = (value) => {
  const [, kind = value.includes('@') ? 'email' : 'id', rest = ''] =
    /^(?:(id|email|username):)?(.*)$/s.exec(value) ?? [];
  if (kind === 'id') return { userId: rest };
  return { words: [namedWord(kind === 'email' ? 'user.email' : 'user.username', rest)] };
};

const readAssigned: Reader = (value, refuse, viewer) => {
  const name = login.safeParse(value).data ?? refuse('give me, none or an e-mail address');
  if (name === 'none') return { assignee: 'nobody' };
  if (name !== 'me') return { assignee: { login: name } };
  return { assignee: { id: viewer?.personId ?? refuse('a token is not a person') } };
};

const named = (release: string, refuse: Parameters<Reader>[1]) =>
  release === 'latest' ? refuse("give the release's name") : release;

const READERS = new Map<string, Reader>(
  (
    [
      [
        'is',
        (value, refuse) =>
          STANDINGS.get(value.toLowerCase()) ??
          refuse(`use one of ${[...STANDINGS.keys()].join(', ')}`),
      ],
      ['assigned', readAssigned],
      [
        'level',
        (value, refuse) => ({
          level: [
            LEVELS.find((level) => level === value.toLowerCase()) ??
              refuse(`use one of ${LEVELS.join(', ')}`),
          ],
        }),
      ],
      [
        'release',
        (value) => ({
          isLatestRelease: value === 'latest' || null,
          release: value === 'latest' ? null : value,
        }),
      ],
      ['firstrelease first-release', (value, refuse) => ({ firstRelease: named(value, refuse) })],
      ['regressed_in_release', (value, refuse) => ({ regressedIn: named(value, refuse) })],
      ['environment', (environment) => ({ environment })],
      ['app', (app) => ({ app })],
      ['user.id', (userId) => ({ userId })],
      ['user', readUser],
      ['id event.id', (senderId) => ({ senderId })],
      ['message title error.type error.value', (value) => ({ pieces: piecesOf(value) })],
      ['handled error.handled', (value) => handled(isYes(value))],
      ['error.unhandled', (value) => handled(!isYes(value))],
      ['timestamp event.timestamp lastseen', readAge],
      ['has age firstseen timesseen', (_value, refuse) => refuse('Sheaf cannot search by this')],
      ...WORD_NAMES.map((name): [string, Reader] => [
        name,
        (value) => ({ words: [namedWord(name, value)] }),
      ]),
    ] satisfies [string, Reader][]
  ).flatMap(([names, read]) => names.split(' ').map((name): [string, Reader] => [name, read])),
);

function readTerm(
  name: string,
  value: string,
  isNegated: boolean,
  viewer: Principal | null,
): GroupFilter {
  function refuse(problem: string): never {
    throw new Refusal('BAD_INPUT', `Cannot search for "${name}:${value}": ${problem}.`);
  }
  if (isNegated) refuse('"!" is not supported');
  const read = READERS.get(name.toLowerCase());
  const term = read?.(value, refuse, viewer) ?? {
    tags: [{ name: name.replace(/^tags\[(.*)\]$/, '$1'), value }],
  };
  if (!term.pieces && /^\[.*\]$|\*/.test(value))
    refuse('give one whole value, with no list or "*"');
  return term;
}

/** Adds a search to a filter. A term takes the place of the filter's own condition of that kind. */
export function withSearch(
  filter: GroupFilter,
  search: string,
  viewer: Principal | null,
): GroupFilter {
  let sum = filter;
  for (const [, negation, name, written = ''] of search.matchAll(PART)) {
    const value = written.replace(/^"(.*)"$/s, '$1');
    const term = name ? readTerm(name, value, !!negation, viewer) : { pieces: piecesOf(value) };
    sum = {
      ...sum,
      ...term,
      tags: [...(sum.tags ?? []), ...(term.tags ?? [])],
      words: [...(sum.words ?? []), ...(term.words ?? [])],
      pieces: [...new Set([...(sum.pieces ?? []), ...(term.pieces ?? [])])],
    };
  }
  // No error is found by a lone letter, so beside other words it would only hide what they find.
  const telling = sum.pieces?.filter((piece) => wordsIn(piece).length > 0 || piece.startsWith('/'));
  if (telling?.length) sum = { ...sum, pieces: telling };
  if ((sum.pieces?.length ?? 0) + (sum.words?.length ?? 0) > MOST_PIECES)
    throw limitExceeded('searchWords', MOST_PIECES, 'The search has too many words');
  return sum;
}
