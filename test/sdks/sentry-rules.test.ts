// Rules that were written for Sentry, on events as its SDKs send them.
import { expect, test } from 'vitest';
import { importRules } from '../support/rules.js';
import { post, startForSdks } from '../support/sdks.js';

const CHROME =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';
const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_2 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.2 Mobile/15E148 Safari/604.1';

const exception = (handled) => ({
  values: [{ type: 'OSError', value: 'no disk', mechanism: { handled } }],
});
const logged = (params) => ({ logentry: { message: 'Refund of %d failed', params } });
const from = (agent) => ({ platform: 'javascript', request: { headers: { 'User-Agent': agent } } });

test.each([
  ['message:"Refund of * failed"', logged([7]), {}],
  ['message:"no disk"', logged([7]), { exception: [{ type: 'E' }] }],
  ['tags.handled:no', { exception: exception(false) }, {}],
  ['tags.handled:false', { exception: exception(false) }, {}],
  ['tags.handled:yes', {}, { exception: exception(false) }],
  ['tags.os.name:Android', { contexts: { os: { name: 'Android' } } }, {}],
  ['tags.os.name:Own', { contexts: { os: { name: 'Android' } }, tags: { 'os.name': 'Own' } }, {}],
  [
    'tags.runtime:"CPython 3.*"',
    { contexts: { runtime: { name: 'CPython', version: '3.13' } } },
    {},
  ],
  ['tags.browser.name:Firefox', { contexts: { browser: { name: 'Firefox' } } }, from(CHROME)],
  ['tags.browser.name:Chrome tags.os:"Windows 10"', from(CHROME), from(`${CHROME} Edg/140.0.0.0`)],
  ['tags.browser:"Mobile Safari 18.2" tags.os.name:iOS', from(IPHONE), from(CHROME)],
])('%s', async (matchers, matching, other) => {
  const sheaf = await startForSdks();
  await importRules(sheaf, `${matchers} -> found title="Found"`);
  for (const fields of [matching, other])
    await post(sheaf.storeUrl, { exception: exception(true), ...fields });
  expect((await sheaf.groups()).filter(({ title }) => title === 'Found')).toEqual([
    { title: 'Found', count: 1 },
  ]);
});

test('variables see the log message and derived tags', async () => {
  const sheaf = await startForSdks();
  await importRules(
    sheaf,
    'error.type:OSError -> {{ message }} title="{{ message }} in {{ tags.browser.name }}"',
  );
  for (const fields of [logged([7]), logged([8]), {}])
    await post(sheaf.storeUrl, { exception: exception(true), ...from(CHROME), ...fields });
  expect(await sheaf.bugs()).toEqual([
    '1 no disk in Chrome',
    '2 Refund of <number> failed in Chrome',
  ]);
});
