import { expect, test } from 'vitest';
import { createLog } from '../../server/cli/log.js';

function logged(fields) {
  const lines = [];
  const config = {
    logLevel: 'info',
    adminToken: 'my"own-admin-token',
    smtpUrl: 'smtps://sheaf:mail%2Fphrase@mail.test',
    oidcClientSecret: 'of-the-client',
    databaseUrl: 'postgresql://sheaf:p%40ss-phrase@db.test/sheaf?password=in-the-query',
  };
  createLog(config, { write: (line) => lines.push(line) }).error(fields, 'It failed');
  expect(lines).toHaveLength(1);
  return JSON.parse(lines[0]);
}

test.each([
  ['my"own-admin-token', '[scrubbed]'],
  ['p@ss-phrase', '[scrubbed]'],
  ['mail/phrase', '[scrubbed]'],
  ['of-the-client', '[scrubbed]'],
  ['in-the-query', '[scrubbed]'],
  ['postgresql://other:word@db.test/x', 'postgresql://[scrubbed]@db.test/x'],
  [`sheaf_${'aB-_'.repeat(8)}`, '[scrubbed]'],
  [`whsec_${'aB+/'.repeat(10)}aBc=`, '[scrubbed]'],
  [`/collect/${'0f'.repeat(16)}`, '/collect/[scrubbed]'],
  [`https://chat.test/services/T01/B02/${'x'.repeat(24)}`, 'https://chat.test/services/[scrubbed]'],
  ['/post?token=abc', '/post?token=[scrubbed]'],
])('%s is in no field of a line', (secret, left) => {
  const text = `sent ${secret} twice`;
  const line = logged({ reason: text, err: new Error(text, { cause: new Error(text) }) });
  const scrubbed = `sent ${left} twice`;
  expect(line).toMatchObject({
    reason: scrubbed,
    err: {
      message: scrubbed,
      stack: expect.stringContaining(scrubbed),
      cause: { message: scrubbed },
    },
  });
});

test('a line has a level, a time and a code, and not the row that a driver attached', () => {
  const err = Object.assign(new Error('null value'), {
    code: '23502',
    detail: 'Failing row (ann)',
  });
  const line = logged({ err, projectId: 3 });
  expect(line).toMatchObject({
    level: 'error',
    msg: 'It failed',
    projectId: 3,
    err: { type: 'Error', code: '23502' },
  });
  expect(new Date(line.time).toISOString()).toBe(line.time);
  expect(JSON.stringify(line)).not.toContain('Failing row');
});
