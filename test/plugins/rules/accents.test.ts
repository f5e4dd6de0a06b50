import { expect, test } from 'vitest';
import { readRules, rulesPlugin } from '../../../plugins/rules/index.js';
import { keyOf } from '../../support/engine.js';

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
