import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { runSheaf, spawnSheaf, variablesFor } from '../support/command.js';
import { compassPlugin } from '../support/compass.js';
import { scratchDatabase } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

const tokenIn = (text) => /sheaf_\S+/.exec(text)?.[0];

const withoutToken = (location) => ({ ...variablesFor(location), SHEAF_ADMIN_TOKEN: '' });

test('prints a token once, and a curl line that works', async () => {
  const env = withoutToken(await scratchDatabase());
  const first = await spawnSheaf({ env });
  const token = tokenIn(first.output.stdout);
  execSync(/^curl .*/m.exec(first.output.stdout)[0], { stdio: 'pipe' });
  expect(first.output.stdout).toContain(`Sign in: ${first.url}/#token=${token}\n`);
  expect(first.output.stderr).not.toContain(token);
  await first.stop('SIGINT');

  const second = await spawnSheaf({ env });
  expect(tokenIn(second.output.stdout)).toBeUndefined();
  expect(await second.as(token).groups()).toEqual([
    { title: 'TypeError: Hello from curl', count: 1 },
  ]);
});

test('a start that fails on its settings leaves the token for the next', async () => {
  const location = await scratchDatabase();
  const options = z.strictObject({ minSamples: z.int().default(1) });
  const plugins = [{ ...compassPlugin(), options }];
  await expect(startSheaf({ location, adminToken: undefined, plugins })).rejects.toThrow(
    'minSamples',
  );
  expect((await startSheaf({ location, adminToken: undefined })).firstToken).toMatch(/^sheaf_/);
});

test('`sheaf token` issues tokens that a running server accepts', async () => {
  const sheaf = await startSheaf({ adminToken: undefined });
  const env = withoutToken(sheaf.location);
  const admin = sheaf.as((await runSheaf(['token'], { env })).stdout.trim());
  await admin.createProject('shop');
  const issued = await runSheaf(['token', '--role', 'read', '--project', 'shop', '--days', '2'], {
    env,
  });

  expect(await sheaf.as(issued.stdout.trim()).query('{ projects { slug } }')).toEqual({
    projects: [{ slug: 'shop' }],
  });
  const { viewer } = await sheaf.as(issued.stdout.trim()).query('{ viewer { expiresAt } }');
  expect((Date.parse(viewer.expiresAt) - Date.now()) / 86_400_000).toBeCloseTo(2, 1);
  expect(await runSheaf(['token', '--project', 'nope'], { env })).toMatchObject({
    code: 1,
    stderr: 'sheaf: There is no project "nope".\n',
  });
});

test('`sheaf demo` needs no token beside the server', async () => {
  const sheaf = await startSheaf({ adminToken: undefined });
  const env = withoutToken(sheaf.location);
  const demo = await runSheaf(['demo', '--url', sheaf.url, '--count', '200'], { env });
  expect(demo).toMatchObject({ code: 0, stderr: '' });

  const groups = await sheaf.as(sheaf.firstToken).groups('count culprit', 'sort: COUNT');
  expect(groups[0]).toEqual({ count: 60, culprit: 'shippingZone (faulty-shop.js)' });
  expect(groups.reduce((sum, { count }) => sum + count, 0)).toBe(200);
  expect(groups.length).toBeLessThanOrEqual(18);
  const { ruleSuggestions } = await sheaf
    .as(sheaf.firstToken)
    .query('{ ruleSuggestions(project: "default") { rule { source } } }');
  expect(ruleSuggestions).toEqual([{ rule: { source: 'Carrier ${name} refused the pickup' } }]);
});
