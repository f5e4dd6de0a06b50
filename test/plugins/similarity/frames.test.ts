import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFrameIndex } from '../../../plugins/similarity/frames/index.js';
import { times } from '../../support/errors.js';

/** Frames are separated by spaces; "_" stands for a space within one. */
const probe = (frames, template = 'failed', kind = 'Error') => ({
  kind,
  features: {
    type: kind,
    template,
    causes: [],
    frames: frames.split(' ').map((frame) => frame.replace('_', ' ')),
  },
});

function indexOf(probes, threshold = 0.85) {
  const index = createFrameIndex(threshold);
  probes.forEach((known, id) => index.add({ ...known, id }));
  return index;
}

test.each([
  ['a distant caller differs', 'a b c d e f', 'a b c d x f', true],
  ['a caller was inlined', 'a b c d e', 'a b d e', true],
  ['the trace was cut short', 'a b c d e', 'a b c d', true],
  ['a caller has no symbol', 'a b c d e', 'a b ??_libx d e', true],
  ['the failing functions differ', 'a b c d e f g h', 'x b c d e f g h', false],
  ['one fails in a callee of the other', 'a b c d e f', 'b c d e f', false],
  ['one fails in an unknown function', '?? b c d e f', 'b c d e f', false],
  ['a helper has two callers', 'a b c d e f g h', 'a x c d e f g h', false],
  ['a helper has two anonymous callers', 'a ?_b.js c d e f', 'a ?_x.js c d e f', false],
  ['a helper is called directly and through another', 'a b c d e f', 'a c d e f', false],
  ['two layers of helpers have two callers', 'a b c d e f g h', 'a b x d e f g h', false],
  ['the causes arose in different places', 'a b c d e cause:_p', 'a b c d e cause:_q', false],
  ['no frame has a name', '??_libx ??', '??_libx ?? ??_liby', false],
])('%s: %s, %s', (_, one, other, isMatch) => {
  for (const template of ['failed', '']) {
    for (const [known, unknown] of [
      [one, other],
      [other, one],
    ]) {
      const match = indexOf([probe(known, template)]).match(probe(unknown, template));
      expect(match !== null).toBe(isMatch);
    }
  }
});

test('callers weigh less for an error without a message', () => {
  const matches = (template) =>
    indexOf([probe('a b c d e f', template)]).match(probe('a b c x y z', template)) !== null;
  expect([matches(''), matches('failed')]).toEqual([true, false]);
});

test('frames that many groups share are weak evidence', () => {
  const [known, unknown] = [probe('a b c d e f'), probe('a b c d x f')];
  const others = times(200, (number) => probe(`a b c d caller${number}`, `message ${number}`));
  expect(indexOf([known]).match(unknown)).not.toBeNull();
  expect(indexOf([known, ...others]).match(unknown)).toBeNull();
});

test('the threshold decides, and a match says what differs', () => {
  const [known, unknown] = [probe('a b c d e f'), probe('a b c d x f')];
  const { score, reason } = indexOf([known]).match(unknown);
  expect(reason).toBe('The stacks share 5 frames and first differ at x.');
  expect(indexOf([known], score + 0.01).match(unknown)).toBeNull();
});

test('another kind or message is near, but no match', () => {
  const index = indexOf([
    probe('x b c d e'),
    probe('a b c d e', 'refused'),
    probe('a b c d', 'failed', 'TypeError'),
    probe('p q r'),
  ]);
  expect(index.match(probe('a b c d e'))).toBeNull();
  const near = index.near(probe('a b c d e'), 5);
  expect(near.map(({ id }) => id)).toEqual([1, 2, 0]);
  expect(near[0].reason).toContain('the type, message or cause differs');
  expect(near[2].reason).toContain('they fail in different functions');
  expect(index.near(probe('a b c d e'), 1)).toHaveLength(1);
});

test('an old key is found behind thousands with the same helper, among few candidates', () => {
  const index = indexOf(times(5000, (n) => probe(`helper b${n} c${n} d${n} e${n} f${n} main`)));
  expect(index.match(probe('helper b7 c7 d7 e7 main'))?.id).toBe(7);
  expect(index.near(probe('helper main'), 5000).length).toBeLessThan(200);
});

test('look-ups change nothing, so a replay gives the same index', () => {
  const stacks = fc
    .uniqueArray(fc.constantFrom('c', 'd', 'e', 'f', 'g', '??', '?_a.js'), { minLength: 1 })
    .map((frames) => probe(`a b ${frames.join(' ')}`));
  fc.assert(
    fc.property(fc.array(stacks), stacks, (known, unknown) => {
      const [live, replayed] = [indexOf([]), indexOf([])];
      known.forEach((key, id) => {
        const indexed = { ...key, id, matchedId: live.match(key)?.id };
        live.add(indexed);
        replayed.add(indexed);
      });
      const near = live.near(unknown, 10);
      expect(replayed.near(unknown, 10)).toEqual(near);
      expect(replayed.match(unknown)).toEqual(live.match(unknown));
      expect(near.filter(({ score }) => !(score > 0 && score <= 1))).toEqual([]);
    }),
    { seed: 7, numRuns: 200 },
  );
});
