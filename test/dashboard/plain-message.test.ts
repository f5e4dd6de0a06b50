import { expect, test } from 'vitest';
import { plainMessage } from '../../client-examples/dashboard/src/api/plain-message.js';
import { bug } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();
const plugin = (more) => `export default { name: 'mine', version: 1, key: () => null, ${more} };`;

test.each([
  [
    'muteGroup(id: $id, until: [{ type: "users_ge", count: 10001 }]) { id }',
    'Count must be at most 10,000.',
  ],
  ['splitGroup(id: $id, field: " ") { job { id } }', 'Field must not be empty.'],
  [
    'splitGroup(id: $id, field: "tags.a") { job { id } }',
    'No error of this group has the field tags.a.',
  ],
  [
    'dismissCluster(ids: [$id, $id]) { id }',
    'Choose two or more groups that are not merged already.',
  ],
  [
    'unmergeGroup(id: $id, groups: [$id]) { id }',
    'Each of the groups must be merged into this group.',
  ],
  ['deleteRule(id: $id) { deletedCount }', 'That rule no longer exists.'],
  ['createToken(input: { name: " ", role: READ }) { secret }', 'Name must not be empty.'],
  [
    'createProject(input: { slug: "-shop" }) { id }',
    'Slug: use up to 64 letters, digits, dots, dashes and underscores, and start with a letter or digit.',
  ],
  [
    'createWebhook(project: $project, input: { url: "nowhere" }) { secret }',
    'The URL: use an http:// or https:// URL.',
  ],
  [
    'createRule(project: $project, input: { name: "", format: TRACKJS_MESSAGE, source: "\\u0000" }) { addedCount }',
    'Name must not be empty. Source must hold no NUL and no lone surrogate.',
  ],
  [
    'configureGrouping(project: $project, input: { plugins: [{ name: "embedding", options: { minSamples: "a" } }] }) { id }',
    'The option "minSamples" must be a number.',
  ],
  [
    `registerPlugin(project: $project, source: "${plugin('')}", options: { typo: 1 }) { name }`,
    'Checking the options of mine: Options must not have "typo".',
  ],
  [
    `registerPlugin(project: $project, source: "${plugin("version: 'one'")}") { name }`,
    'Version must be a number.',
  ],
])('the refusal of %s is worded for a person', async (call, expected) => {
  const sheaf = await newProject();
  const [{ groupId }] = await sheaf.report([bug('apple')]);
  const written = call.replaceAll('$id', `"${groupId}"`).replace('$project', `"${sheaf.slug}"`);
  const { message } = await sheaf.refusal(`mutation { ${written} }`);
  expect(plainMessage(message)).toBe(expected);
});

test("a rule's syntax error keeps its place, and loses its argument's path", async () => {
  const sheaf = await newProject();
  const { message } = await sheaf.refusal(
    'query ($project: String!, $drafts: [RuleInput!]) { previewRules(project: $project, drafts: $drafts) { dropped { count } } }',
    { drafts: [{ name: 'a', format: 'SENTRY_FINGERPRINT', source: 'colour:red -> a' }] },
  );
  expect(message).toContain('drafts[0].source');
  expect(plainMessage(message)).toMatch(/^Line 1, column \d+: expected /);
});

test.each([
  [
    'rule "A.b".note: must have at most 2,000 characters',
    'Rule "A.b": note must have at most 2,000 characters.',
  ],
  ['source: TypeError: cart.total: no; such: thing', 'TypeError: cart.total: no; such: thing.'],
  [
    'That would make 501 rules; the rules limit is 500.',
    'That would make 501 rules; the limit is 500.',
  ],
  ['mine has no version 3; it has 1, 2.', 'mine has no version 3; it has 1, 2.'],
])('%s reads %s', (message, expected) => expect(plainMessage(message)).toBe(expected));
