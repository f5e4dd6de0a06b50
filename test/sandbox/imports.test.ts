import { expect, test } from 'vitest';
import { BY_TENANT, moduleOf, register, REGISTER } from '../support/registered.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();

test('a registered plugin can import definePlugin', async () => {
  const sheaf = await newProject();
  await register(
    sheaf,
    `import { definePlugin } from 'sheaf/plugin';
    export default definePlugin({ name: 'mine', version: 1, key: ${BY_TENANT} });`,
  );
  await sheaf.report(
    ['disk full', 'no route'].map((message) => ({ message, tags: { tenant: 'a' } })),
  );
  expect(await sheaf.groups('count')).toEqual([{ count: 2 }]);
});

test.each([
  [`import fs from 'node:fs';`, /cannot import node:fs;.*line 2, column 17/],
  [`import '../a(b.js';`, /cannot import \.\.\/a\(b\.js;.*line 2, column 9/],
  [`import 'sheaf/testing';`, /cannot import sheaf\/testing;/],
  [`await import('lodash');`, /cannot import lodash;/],
  [`import { definePlugin, z } from 'sheaf/plugin';`, /not z\. .*JSON Schema.*line 2/],
  [
    `import { perTrace } from 'sheaf/plugin';`,
    /only definePlugin from sheaf\/plugin, not perTrace/,
  ],
])('`%s` is refused by name', async (line, message) => {
  const source = `\n${line}\n${moduleOf(BY_TENANT)}`;
  const sheaf = await newProject();
  expect((await sheaf.refusal(REGISTER, { source })).message).toMatch(message);
});
