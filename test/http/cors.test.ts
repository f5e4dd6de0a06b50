import { once } from 'node:events';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { startSheaf } from '../support/server.js';

async function allowedFor(sheaf, origin) {
  const headers = {
    origin,
    'access-control-request-method': 'POST',
    'access-control-request-headers': 'authorization',
  };
  const response = await fetch(`${sheaf.url}/graphql`, { method: 'OPTIONS', headers });
  return response.headers.get('access-control-allow-origin');
}

test('any origin may call by default', async () => {
  expect(await allowedFor(await startSheaf(), 'https://a.example')).toBe('*');
});

test('a list of origins holds for requests and sockets', async () => {
  const sheaf = await startSheaf({ corsOrigins: 'https://a.example/, https://b.example' });
  expect(await allowedFor(sheaf, 'https://a.example')).toBe('https://a.example');
  expect(await allowedFor(sheaf, 'https://c.example')).toBeNull();
  const socket = new WebSocket(`${sheaf.url}/graphql`, 'graphql-transport-ws', {
    origin: 'https://c.example',
  });
  await expect(once(socket, 'open')).rejects.toThrow('403');
});
