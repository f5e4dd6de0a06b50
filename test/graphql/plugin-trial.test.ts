import { expect, test } from 'vitest';
import { times } from '../support/errors.js';
import { findPlugin, moduleOf } from '../support/registered.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();

const TRIAL = 'trial { triedCount failureCount firstFailure }';
const REGISTER = `mutation ($project: String!, $source: String!, $refuse: Boolean) {
  registerPlugin(project: $project, source: $source, refuseIfFailing: $refuse) { state ${TRIAL} }
}`;
const BY_HOST = moduleOf('(e) => ({ parts: [new URL(e.url).host] })');
const GOOD = { message: 'm', url: 'https://shop.test/' };
const FAILED = {
  triedCount: 3,
  failureCount: 2,
  firstFailure: expect.stringMatching(/Invalid URL \(line 1/),
};

async function projectWith(errors) {
  const sheaf = await newProject();
  await sheaf.report(errors);
  return sheaf;
}

// An error with a fingerprint does not reach the plugin.
const MIXED = [GOOD, { message: 'a' }, { message: 'b' }, { message: 'c', fingerprint: ['f'] }];

test('registering reports failures, and neither refuses nor counts them', async () => {
  const sheaf = await projectWith(MIXED);
  expect((await sheaf.query(REGISTER, { source: BY_HOST })).registerPlugin).toEqual({
    state: 'ENABLED',
    trial: FAILED,
  });
  expect(await findPlugin(sheaf, `usage { calls } ${TRIAL}`)).toMatchObject({
    usage: { calls: 0 },
    trial: null,
  });
});

test('a caller can ask for a failing plugin to be refused', async () => {
  const sheaf = await projectWith(MIXED);
  expect(await sheaf.refusal(REGISTER, { source: BY_HOST, refuse: true })).toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringMatching(/2 of 3 recent errors.*Invalid URL/),
  });
  expect(await findPlugin(sheaf, '')).toBeUndefined();
});

test('only the latest 100 errors are tried', async () => {
  const sheaf = await projectWith([{ message: 'old' }, ...times(100, () => GOOD)]);
  const { registerPlugin } = await sheaf.query(REGISTER, { source: BY_HOST, refuse: true });
  expect(registerPlugin.trial).toEqual({ triedCount: 100, failureCount: 0, firstFailure: null });
});

test('a preview reports the trial of its source', async () => {
  const sheaf = await projectWith(MIXED);
  const text = `query ($project: String!, $source: String) {
    with: previewGrouping(project: $project, source: $source) { ${TRIAL} }
    without: previewGrouping(project: $project, settings: {}) { ${TRIAL} }
  }`;
  expect(await sheaf.query(text, { source: BY_HOST })).toEqual({
    with: { trial: FAILED },
    without: { trial: null },
  });
});
