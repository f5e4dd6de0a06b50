import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { runNode, startForSdks } from '../support/sdks.js';
import { writeShop } from './builds.js';

const run = promisify(execFile);

/** The plugin's own settings come from its variables, as the Project page gives them. */
const BUILD = `const { build } = await import('${import.meta.resolve('vite')}');
  const { sentryVitePlugin } = await import('${import.meta.resolve('@sentry/bundler-plugins/vite')}');
  await build({
    configFile: false,
    logLevel: 'error',
    plugins: [sentryVitePlugin({
      telemetry: false,
      release: { deploy: { env: 'production' } },
      sourcemaps: { delete: true },
    })],
    build: { sourcemap: true, rolldownOptions: { input: 'src/main.js' } },
  });`;

test("a Vite build uploads through Sentry's plugin, and its errors get their source", async () => {
  const sheaf = await startForSdks();
  const cwd = writeShop('1', BUILD);
  const env = {
    PATH: process.env.PATH,
    HOME: cwd,
    SENTRY_URL: sheaf.url,
    SENTRY_ORG: 'sheaf',
    SENTRY_PROJECT: 'default',
    SENTRY_AUTH_TOKEN: (await sheaf.createToken('WRITE', 'default')).secret,
    SENTRY_CLI_NO_TELEMETRY: '1',
    SENTRY_CLI_NO_UPDATE_CHECK: '1',
    DO_NOT_TRACK: '1',
  };
  // In a repository, the plugin also names the release after the commit, and sends its commits.
  const commit =
    'git init -q && git add src && git -c user.name=Test -c user.email=test@example.com commit -qm Start && git remote add origin https://git.example/shop/shop.git';
  await run('sh', ['-c', commit], { cwd, env });
  const { stdout, stderr } = await run(process.execPath, ['build.mjs'], { cwd, env });
  expect(stdout + stderr).not.toMatch(/error|fail/i);

  const [script, ...others] = readdirSync(join(cwd, 'dist/assets'));
  expect(others).toEqual([]);
  await runNode(`import * as Sentry from '@sentry/node';
    import '${join(cwd, 'dist/assets', script)}';
    Sentry.init({ dsn: '${sheaf.dsn}' });
    try { globalThis.shop[0]([{}]); } catch (error) { Sentry.captureException(error); }
    await Sentry.flush();`);
  const [{ frames, release }] = await sheaf.stored();
  expect(release).toMatch(/^[\da-f]{40}$/);
  expect(frames[0]).toMatchObject({
    function: 'checkout',
    file: 'src/main.js',
    line: 8,
    source: { line: expect.stringContaining('Checkout failed') },
  });
});
