import { LRUCache } from 'lru-cache';
import { RE2JS } from 're2js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { escapeRegex } from './escape-regex.js';
import { patternBudget, TimeLimit } from './time-limit.js';
import { translate } from './translate.js';

export interface SafeRegex {
  /** Whether it matches anywhere in `text`. A match that runs out of time counts as none. */
  test: (text: string) => boolean;
  /** Texts that every match contains, longest first; in any case if `ignoresCase`. */
  readonly literals: readonly string[];
  readonly ignoresCase: boolean;
  /** False where it needs backtracking, and so always runs under the time limit. */
  readonly isLinear: boolean;
}

export const MAX_PATTERN_LENGTH = 2000;
const MAX_SIZE = 5000;
/** Each, such as `\p{L}`, is a table of hundreds of ranges to compile. */
const MAX_PROPERTIES = 32;
/** Linear is still pattern times text at worst. Past this product, the time limit applies too. */
const MAX_UNTIMED_STEPS = 50_000;

/** Also keeps a slow pattern from getting a new budget by being compiled again. */
const compiled = new LRUCache<string, SafeRegex>({ max: 2000 });
const timeLimit = new TimeLimit();

/** Compiles a user's pattern, in PCRE's or JavaScript's spelling, so that it cannot stall the server. */
export function compileRegex(source: string, flags = ''): SafeRegex {
  const name = JSON.stringify([source, flags]);
  let regex = compiled.get(name);
  try {
    if (!regex) compiled.set(name, (regex = compile(source, flags)));
  } catch (thrown) {
    // Both engines quote the translation, which the user never wrote.
    const problem = messageOf(thrown).replace(
      /^Invalid regular expression: .*: |^error parsing regexp: |: `.*`$/gs,
      '',
    );
    throw new Refusal('BAD_INPUT', `invalid regular expression: ${problem}`);
  }
  return regex;
}

function compile(source: string, givenFlags: string): SafeRegex {
  if (source.length > MAX_PATTERN_LENGTH) {
    throw new SyntaxError(`it is longer than ${MAX_PATTERN_LENGTH} characters`);
  }
  if ((source.match(/\\p/gi)?.length ?? 0) > MAX_PROPERTIES) {
    throw new SyntaxError(`it names more than ${MAX_PROPERTIES} Unicode properties`);
  }
  const [leading = '', inlineFlags = ''] = /^\(\?([imsxu]+)\)/.exec(source) ?? [];
  const flags = givenFlags + inlineFlags;
  const unknown = /[^imsxug]/.exec(flags);
  if (unknown) throw new SyntaxError(`"${unknown[0]}" is not a flag; use i, m, s or x`);
  const { re2, js, size, literals } = translate(source.slice(leading.length), flags);
  if (size > MAX_SIZE) throw new SyntaxError('it is too large once its repeats are written out');

  const modes = ['i', 'm', 's'].filter((flag) => flags.includes(flag)).join('');
  const build = () =>
    re2 === undefined
      ? new RegExp(js, `${modes}u`)
      : RE2JS.compile(modes ? `(?${modes})${re2}` : re2);
  let engine = build();
  const budget = patternBudget();
  const [isLinear, ignoresCase] = [re2 !== undefined, flags.includes('i')];
  // A bare literal cannot backtrack, and the native engine finds it fastest in any case.
  const required = literals[0] && new RegExp(escapeRegex(literals[0]), ignoresCase ? 'iu' : 'u');

  function test(text: string): boolean {
    if (required && !required.test(text)) return false;
    if (isLinear && size * text.length <= MAX_UNTIMED_STEPS) return engine.test(text);
    const outcome = timeLimit.run(budget, () => engine.test(text));
    // RE2 may have been cut off while it wrote to its cache of states.
    if (outcome === 'overran' && isLinear) engine = build();
    return outcome === true;
  }

  return { test, literals, ignoresCase, isLinear };
}
