import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** Stands in for an outside service during one test, and gives its URL. `answer` maps body to body. */
export async function startService(answer) {
  const server = createServer((request, response) => {
    void text(request).then((body) => response.end(answer(body)));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
