import { expect, test } from 'vitest';
import { readRules, rulesPlugin } from '../../../plugins/rules/index.js';
import { keyOf } from '../../support/engine.js';
import { matches } from './with-rules.js';

test.each([
  ['NFC', 'NFD'],
  ['NFD', 'NFC'],
])('a rule in %s matches a message in %s', (ruleForm, messageForm) => {
  const rules = readRules('message:"café *" -> cafe'.normalize(ruleForm)).map((draft) => ({
    ...draft,
    id: 1,
  }));
  const { explanation } = keyOf({ message: 'café closed'.normalize(messageForm) }, {}, [
    rulesPlugin(rules),
  ]);
  expect(explanation.parts).toEqual(['cafe']);
});

const SPLIT = 'café'.normalize('NFD');

test.each([
  [`path:**/${SPLIT}/*.js`, { type: 'A', frames: [{ file: `/srv/${SPLIT}/till.js` }] }],
  [`tags.shop:${SPLIT}`, { type: 'A', tags: { shop: SPLIT } }],
  [`logger:${SPLIT}`, { type: 'A', logger: SPLIT }],
  [`value:${SPLIT}`, { type: 'A', causes: [{ message: SPLIT }] }],
])('%s matches an accent of two characters', (matcher, error) => {
  expect(matches(`${matcher} -> cafe`, error)).toBe(true);
});
