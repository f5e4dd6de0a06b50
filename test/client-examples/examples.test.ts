import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { startSheaf } from '../support/server.js';

test('report-and-query.mjs', async () => {
  const env = { SHEAF_URL: (await startSheaf()).url, SHEAF_TOKEN: ADMIN_TOKEN };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['client-examples/report-and-query.mjs'],
    { env },
  );
  expect(stdout).toBe('1 "TypeError: Invalid URL"\n');
});
