import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LONG_JSON, parseLongJson } from '../../server/lib/long-json.js';

const padding = 'a\\",]}'.repeat(LONG_JSON / 6);
const { value } = fc.letrec((self) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(padding, 1, null, '', '\\'),
    fc.array(self('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', '__proto__', '7', '', 'b"'), self('value'), { maxKeys: 3 }),
  ),
}));

async function outcomeOf(parse) {
  try {
    return JSON.stringify(await parse());
  } catch (error) {
    return error.name;
  }
}

test('long JSON reads as JSON.parse reads it, also with one mark changed', async () => {
  const damage = fc.option(
    fc.tuple(fc.nat(), fc.constantFrom('', ',', ']', '}', '[', ':', ' 1', ',,')),
  );
  const property = fc.asyncProperty(value, fc.nat(1), damage, async (inner, indent, change) => {
    let text = JSON.stringify([inner, { a: [padding, inner], b: 2 }], null, indent);
    const marks = [
      ...text
        .replaceAll(JSON.stringify(padding), (all) => 'x'.repeat(all.length))
        .matchAll(/[,:[\]{}]/g),
    ];
    if (change) {
      const { index } = marks[change[0] % marks.length];
      text = text.slice(0, index) + change[1] + text.slice(index + 1);
    }
    const [ours, theirs] = [
      await outcomeOf(() => parseLongJson(text)),
      await outcomeOf(() => JSON.parse(text)),
    ];
    expect(ours === theirs).toBe(true);
  });
  await fc.assert(property, { seed: 7, numRuns: 150, endOnFailure: true });
});
