import { FIELDS } from '../fields.js';
import type { Logic, Rewrite } from '../model.js';
import { gapsBetween, longestOf } from '../patterns/pieces.js';
import type { Fail } from '../syntax-error.js';

const PLACEHOLDER = /\$\{([^{}]*)\}/g;
const URL_START = /^(?:\/|[a-z]+:\/\/|\0(?:\/|:\/\/)|[\w\0-]+(?:\.[\w\0-]+)+(?::[\d\0]+)?\/)/i;

export function looksLikeUrl(line: string): boolean {
  const skeleton = line.replace(PLACEHOLDER, '\0');
  return !/\s/.test(skeleton) && URL_START.test(skeleton);
}

export function compileTrackJs(kind: 'message' | 'url', line: string, fail: Fail): Logic {
  const field = kind === 'url' ? FIELDS.url : FIELDS.heading;
  const rewrite = rewriteOf(line, fail);
  return { conditions: [{ field, pattern: rewrite }], effect: { kind, field, rewrite } };
}

function rewriteOf(line: string, fail: Fail): Rewrite {
  const unclosed = /\$\{(?![^{}]*\})/.exec(line);
  if (unclosed) fail(unclosed.index, '"}" to close this placeholder');
  const split = line.split(PLACEHOLDER);
  const pieces = split.filter((_, index) => index % 2 === 0);
  const names = split.filter((_, index) => index % 2 === 1).map((name) => name.trim());
  if (pieces.join('').trim() === '') fail(0, 'some text besides placeholders');
  const labels = labelsOf(names);
  return {
    text: line.replace(/\$\{\s*\}/g, '').trim(),
    literals: [longestOf(pieces)],
    test: (text) => gapsBetween(pieces, text) !== undefined,
    capture(text) {
      const captures = gapsBetween(pieces, text)?.map(
        (gap, at) => [labels[at] ?? '', gap] as const,
      );
      return captures && Object.fromEntries(captures.filter(([label]) => label));
    },
  };
}

/** A second `${id}` is captured as "id 2". */
function labelsOf(names: string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return name && count > 1 ? `${name} ${count}` : name;
  });
}
