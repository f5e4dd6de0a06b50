import { expect, test } from 'vitest';
import { bug } from '../support/errors.js';
import { shareSheaf, startSheaf } from '../support/server.js';

const newProject = shareSheaf();

const countGroups = (reports) => new Set(reports.map(({ groupId }) => groupId)).size;

test('environments are kept apart until a project turns that off', async () => {
  const sheaf = await newProject();
  await sheaf.createProject('other');
  const errors = ['live', 'test'].map((environment) => bug('a', { environment }));
  await sheaf.configure({ separateEnvironments: false });
  expect(countGroups(await sheaf.report(errors))).toBe(1);
  expect(countGroups(await sheaf.report(errors, 'other'))).toBe(2);
});

test('order and options hold from the next error on, on every server', async () => {
  const sheaf = await startSheaf();
  const second = await startSheaf({ location: sheaf.location });
  const errors = ['Order 1', 'Order 2'].map((message) => ({ message, groupKey: message }));
  expect(countGroups(await second.report(errors))).toBe(2);

  await sheaf.configure({ order: ['message'] });
  expect(countGroups(await second.report(errors))).toBe(1);

  await sheaf.configure({ plugins: [{ name: 'message', options: { normalizeNumbers: false } }] });
  const { project } = await second.query(
    '{ project(slug: "default") { plugins { name options optionsSchema } } }',
  );
  expect(project.plugins[0]).toMatchObject({
    name: 'message',
    options: { normalizeNumbers: false, normalizeUrls: true },
    optionsSchema: { properties: { normalizeNumbers: { type: 'boolean', default: true } } },
  });

  await sheaf.configure({ plugins: [{ name: 'message', options: { normalizeNumbers: null } }] });
  expect(countGroups(await second.report(errors))).toBe(1);
  await sheaf.configure({ plugins: [{ name: 'message', enabled: false }] });
  expect(countGroups(await second.report(errors))).toBe(2);
});

test.each([
  [{ order: ['nope'] }, 'There is no plugin named "nope"'],
  [
    { plugins: [{ name: 'message', options: { normalizeUrls: 'yes' } }] },
    'plugins.message.options.normalizeUrls',
  ],
  [{ plugins: [{ name: 'message', options: { typo: 1 } }] }, 'must not have "typo"'],
])('refuses %j', async (input, message) => {
  const sheaf = await newProject();
  const text = `mutation ($input: GroupingInput!) { configureGrouping(project: "${sheaf.slug}", input: $input) { id } }`;
  expect(await sheaf.refusal(text, { input })).toEqual({
    code: 'BAD_INPUT',
    message: expect.stringContaining(message),
  });
});
