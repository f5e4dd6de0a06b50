import { readFileSync } from 'node:fs';
import fc from 'fast-check';

/** Each is one of a few hundred error messages with two to four of their words added, so they cluster. */
export function distinctMessages(count) {
  const messages = ['reported', 'blind']
    .flatMap((name) => readFileSync(`test/fixtures/cases/${name}.jsonl`, 'utf8').trim().split('\n'))
    .flatMap((line) =>
      JSON.parse(line).events.flatMap(({ message }) => message?.slice(0, 80) ?? []),
    );
  const words = [
    ...new Set(
      messages
        .join(' ')
        .toLowerCase()
        .match(/[a-z]{4,}/g),
    ),
  ];
  const picks = fc.sample(fc.noBias(fc.nat()), { seed: 1, numRuns: count * 7 });
  const pick = (list) => list[picks.pop() % list.length];
  const texts = new Set();
  while (texts.size < count)
    texts.add(
      [pick(messages), ...Array.from({ length: pick([2, 3, 4]) }, () => pick(words))].join(' '),
    );
  return [...texts];
}
