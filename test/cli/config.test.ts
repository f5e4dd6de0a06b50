import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { runSheaf, spawnSheaf } from '../support/command.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';

test('with no configuration the data goes into ./sheaf-data', async () => {
  const cwd = scratchFolder();
  const sheaf = await spawnSheaf({ cwd });
  expect((await fetch(`${sheaf.url}/health`)).status).toBe(200);
  expect(existsSync(join(cwd, 'sheaf-data', 'sheaf.db'))).toBe(true);
});

test('a flag wins over a variable, and a variable over the file', async () => {
  const cwd = scratchFolder();
  const file = `\uFEFF{\r\n // saved on Windows\r\n "dataDir": "from-file", "adminToken": "from-file",
    "grouping": { "separateEnvironments": false }, }`;
  writeFileSync(join(cwd, 'sheaf.config.json'), Buffer.from(file, 'utf16le'));
  const env = { SHEAF_DATA_DIR: 'from-variable', SHEAF_ADMIN_TOKEN: ADMIN_TOKEN };
  const sheaf = await spawnSheaf({ cwd, env, args: ['--data-dir', 'from-flag'] });

  expect(existsSync(join(cwd, 'from-flag', 'sheaf.db'))).toBe(true);
  expect(await sheaf.query('{ projects { separateEnvironments } }')).toEqual({
    projects: [{ separateEnvironments: false }],
  });
});

test.each([
  [['--port', 'eighty'], {}, '--port: use a whole number from 0 to 65535'],
  [[], { DATABASE_URL: 'mysql://localhost/x' }, 'DATABASE_URL: use a postgresql:// URL'],
  [['--proxy-user-header', 'X-User'], {}, '--proxy-user-header also needs --public-url'],
  [
    ['--public-url', 'https://sheaf.example'],
    { SHEAF_PROXY_USER_HEADER: 'X-User' },
    'also needs --trusted-proxies or SHEAF_TRUSTED_PROXIES',
  ],
  [['--trusted-proxies', '0.0.0.0/0'], {}, "use the proxy's own IP address or range"],
  [[], { SHEAF_GROUP_ROLES: 'staff=owner' }, 'use GROUP=ROLE or GROUP=ROLE:PROJECT'],
  [['--config', 'absent.json'], {}, 'Cannot read absent.json: there is no such file'],
])('a bad option stops the start: %j %j', async (args, env, message) => {
  const { code, stderr } = await runSheaf(['serve', ...args], { env });
  expect(stderr).toContain(message);
  expect(code).toBe(1);
});

test.each([
  ['{ "prot": 1 }', 'must not have "prot"'],
  ['{\n  "port" 1 }', 'line 2, column 10: invalid JSON, expected ":"'],
  ['{ "grouping": { "order": ["stak"] } }', 'There is no plugin named "stak"'],
  [
    '{ "grouping": { "plugins": { "stack-trace": { "options": { "stackFrameDepth": 0 } } } } }',
    'plugins.stack-trace.options.stackFrameDepth',
  ],
])('a bad config file stops the start: %s', async (content, message) => {
  const { code, stderr } = await runSheaf(['serve', '--config', scratchFile('c.json', content)]);
  expect(stderr).toContain(message);
  expect(code).toBe(1);
});

test('a port in use is named, and the first token is kept for a start that works', async () => {
  const { port } = new URL((await startSheaf()).url);
  const cwd = scratchFolder();
  expect((await runSheaf(['serve', '--port', port], { cwd })).stderr).toContain(
    `Cannot listen on 127.0.0.1:${port}`,
  );
  expect((await spawnSheaf({ cwd })).output.stdout).toContain('Admin token: ');
});

test('`sheaf token` in the wrong folder makes no database', async () => {
  const cwd = scratchFolder();
  expect((await runSheaf(['token'], { cwd })).stderr).toContain('There is no database at');
  expect(existsSync(join(cwd, 'sheaf-data'))).toBe(false);
});
