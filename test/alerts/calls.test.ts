import { get } from 'node:http';
import { expect, test } from 'vitest';
import { resultOf } from '../../server/features/alerts/attempt.js';
import { slackBody } from '../../server/features/alerts/slack-body.js';
import { publicLookup } from '../../server/features/alerts/guard.js';
import { post } from '../../server/features/alerts/post.js';
import { startReceiver } from './receiver.js';

const { signal } = new AbortController();
const call = (url, more) =>
  post({ url, headers: {}, body: '{}', allowPrivate: true, timeoutMs: 10_000, signal, ...more });

test('a name is judged by the address that it resolves to', async () => {
  const { url, calls } = await startReceiver();
  const error = await new Promise((resolve) =>
    get(url.replace('127.0.0.1', 'localhost'), { lookup: publicLookup }).on('error', resolve),
  );
  expect(error.message).toContain('private address');
  expect(calls).toEqual([]);
});

test('a redirect is not followed', async () => {
  const target = await startReceiver();
  const { url } = await startReceiver((response) =>
    response.writeHead(307, { location: target.url }).end(),
  );
  expect(await call(url)).toMatchObject({
    status: 307,
    error: expect.stringContaining('Redirects'),
  });
  expect(target.calls).toEqual([]);
});

test('silence times out, and an endless body is not waited for', async () => {
  const silent = await startReceiver(() => undefined);
  expect((await call(silent.url, { timeoutMs: 50 })).error).toContain('no answer within');
  const endless = await startReceiver((response) => response.write('...'));
  expect(await call(endless.url)).toEqual({ status: 200, error: null });
});

test('waits grow, heed Retry-After, and end after ten attempts', async () => {
  const failure = { status: 500, error: 'down' };
  const waits = [1, 2, 5, 9].map((attempts) => +resultOf(failure, attempts, 0).nextAttemptAt);
  expect(waits).toEqual(waits.toSorted((a, b) => a - b));
  expect([9, 10].map((attempts) => resultOf(failure, attempts, 0).state)).toEqual([
    'PENDING',
    'FAILED',
  ]);
  const { url } = await startReceiver((response) =>
    response.writeHead(429, { 'retry-after': '90' }).end(),
  );
  expect(+resultOf(await call(url), 1, 0).nextAttemptAt).toBe(90_000);
});

test('a 429 that names no time pauses for a minute at most, and SMTP codes are not taken for HTTP', () => {
  expect(resultOf({ status: 429, error: 'slow' }, 8, 0).pauseMs).toBe(60_000);
  expect(resultOf({ status: 410, error: 'later', isFinal: false }, 1, 0).state).toBe('PENDING');
});

test('error text stays text in a Slack body', () => {
  const title = '<!channel> @here `*bold*`\n<https://a.example|pay> & more';
  const url = 'https://sheaf.example/projects/shop/groups/1';
  const group = { title, culprit: '&'.repeat(5000), environment: title, release: title, url };
  const data = { project: { name: '<@U1>' }, group };
  const body = JSON.stringify(slackBody({ type: 'group.created', data }));
  const link = `<${url}|Open in Sheaf>`;
  expect(body.replace(link, '').replace(url, '')).not.toMatch(/[<>]|@\w|:\/\/|\\n/);
  const { text, blocks, mrkdwn } = JSON.parse(body);
  expect(text).toMatch(/^New group in `[^`]+`:( `[^`]+`){3} https:\S+$/);
  expect(mrkdwn).toBe(false);
  const texts = blocks.flatMap((block) => block.elements ?? block.text);
  expect(texts.filter(({ type }) => type !== 'plain_text')).toMatchObject([
    { type: 'mrkdwn', text: link },
  ]);
  expect(blocks[1].text.text).toContain('&lt;!channel&gt;');
  expect(blocks[2].text.text.length).toBeLessThan(3000);
});
