import { expect, test } from 'vitest';
import { readRules, RULE_TEMPLATES, rulesPlugin } from '../../../plugins/rules/index.js';
import { eventOf } from '../../support/engine.js';
import { keyWith, NODE } from './with-rules.js';

const [RULE] = readRules('type:TypeError -> ovens, {{ default }}');

test('without rules that are enabled, an explanation has no step for them', () => {
  const { steps } = keyWith({ drafts: [{ ...RULE, enabled: false }] }, NODE).explanation;
  expect(steps.map(({ plugin }) => plugin)).toEqual(['fingerprint', 'stack-trace']);
});

test('a rule can drop an error, and is named for it', () => {
  const key = keyWith({ drafts: [{ ...RULE, name: 'Ovens', drop: true }] }, NODE);
  expect(key).toMatchObject({ isDropped: true, marks: { ruleIds: [1] } });
  expect(key.explanation.steps[0].reason).toBe('Rule “Ovens” matched, and drops the error.');
});

test('a rule can target a group, with a key that no other group has', () => {
  const [first, second] = [7, 8].map((groupId) =>
    keyWith({ drafts: [{ ...RULE, groupId }] }, NODE),
  );
  expect([first.targetGroupId, second.targetGroupId]).toEqual([7, 8]);
  expect(first.hash).not.toBe(second.hash);
});

test('list order decides between formats', () => {
  const drafts = [
    ...readRules('${x} is not a function'),
    ...readRules('{"pattern":"oven","mergeInto":"a"}'),
  ];
  expect(keyWith({ drafts }, NODE).explanation.parts).toEqual(['${x} is not a function']);
  expect(keyWith({ drafts: drafts.toReversed() }, NODE).explanation.parts).toEqual(['a']);
});

test('shaping leaves the error that it was given alone', () => {
  const error = eventOf({ type: 'Wrapper', causes: [NODE], ...NODE });
  const before = structuredClone(error);
  const plugin = rulesPlugin([
    { ...readRules('function:bake -app ^-group max-frames=1')[0], id: 1 },
  ]);
  expect(plugin.shape(error, {}).error).not.toEqual(before);
  expect(error).toEqual(before);
});

test.each([
  [
    { type: 'ChunkLoadError', message: 'Loading chunk vendors-main failed.\n(timeout: /a.js)' },
    'Chunk load failures',
  ],
  [{ message: 'Loading CSS chunk 12 failed.' }, 'Chunk load failures'],
  [
    { type: 'TypeError', message: 'Failed to fetch dynamically imported module: /a.js' },
    'Chunk load failures',
  ],
  [{ message: 'Request Timeout', url: 'https://farm.example/api/feed' }, 'API timeouts'],
  [{ message: 'Request Timeout', url: 'https://farm.example/feed' }, 'Request Timeout'],
  [{ message: 'Script error.' }, 'Script error'],
  [{ type: 'Error', message: 'Script error' }, 'Script error'],
])('the templates give %j the title %s', (error, title) => {
  expect(keyWith({ drafts: RULE_TEMPLATES }, error).title).toBe(title);
});
