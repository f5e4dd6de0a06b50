import { expect, test } from 'vitest';
import { jsonLines } from '../support/command.js';
import { examplesIn } from '../support/examples.js';
import { BY_TENANT, moduleOf, register, REGISTER } from '../support/registered.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();

test("the guide's first plugin, which imports definePlugin, can be registered", async () => {
  const [errors, plugin] = examplesIn('docs/reference/plugins.md');
  const sheaf = await newProject();
  await register(sheaf, plugin);
  await sheaf.report(jsonLines(errors));
  expect(await sheaf.groups()).toContainEqual({ title: 'Error PAY-1', count: 2 });
});

test.each([
  [`import fs from 'node:fs';`, /cannot import node:fs;.*line 2, column 17/],
  [`import '../a(b.js';`, /cannot import \.\.\/a\(b\.js;.*line 2, column 9/],
  [`import 'sheaf/testing';`, /cannot import sheaf\/testing;/],
  [`await import('lodash');`, /cannot import lodash;/],
  [`import { definePlugin, z } from 'sheaf/plugin';`, /not z\. .*JSON Schema: .* } } } \(line 2/],
  [
    `import { perTrace } from 'sheaf/plugin';`,
    /only definePlugin from sheaf\/plugin, not perTrace/,
  ],
])('`%s` is refused by name', async (line, message) => {
  const source = `\n${line}\n${moduleOf(BY_TENANT)}`;
  const sheaf = await newProject();
  expect((await sheaf.refusal(REGISTER, { source })).message).toMatch(message);
});
