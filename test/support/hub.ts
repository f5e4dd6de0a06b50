import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { onTestFinished } from 'vitest';

const digest = (algorithm, ...parts) =>
  createHash(algorithm)
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest('hex');

function treeOf(files) {
  const folders = new Set(Object.keys(files).map(dirname));
  folders.delete('.');
  return [
    ...[...folders].map((path) => ({ path, size: 0, oid: '0' })),
    ...Object.entries(files).map(([path, content]) => ({
      path,
      size: content.length,
      ...(path.endsWith('.onnx')
        ? { oid: '0', lfs: { oid: digest('sha256', content) } }
        : { oid: digest('sha1', `blob ${content.length}\0`, content) }),
    })),
  ];
}

/**
 * Lists `files` as the Hugging Face hub does, and serves them through a redirect, changed by `served`.
 * While `isDown` it answers 503. While `stalls` it sends half of the graph, and the rest on `resume`.
 */
export async function startHub(files, { served = {}, name = 'acme/tiny', revision = 'main' } = {}) {
  const stalled = [];
  const hub = {
    url: '',
    requests: [],
    isDown: false,
    stalls: false,
    countStalled: () => stalled.length,
    resume: () => stalled.shift()(),
  };
  function serve(path, response) {
    const content = served[path] ?? files[path];
    if (!hub.stalls || !path.endsWith('.onnx')) return response.end(content);
    const half = content.length >> 1;
    response.write(content.subarray(0, half));
    return stalled.push(() => response.end(content.subarray(half)));
  }
  const server = createServer(({ url }, response) => {
    hub.requests.push(url);
    const after = (start) => (url.startsWith(start) ? url.slice(start.length) : undefined);
    const json = (content) => response.end(JSON.stringify(content));
    const folder = after(`/api/models/${name}/tree/c0ffee`);
    const file = after(`/${name}/resolve/c0ffee/`);
    if (hub.isDown) response.writeHead(503).end();
    else if (url === `/api/models/${name}/revision/${revision}`) json({ sha: 'c0ffee' });
    else if (folder !== undefined)
      json(treeOf(files).filter(({ path }) => dirname(path) === (folder.slice(1) || '.')));
    else if (after('/cdn/')) serve(after('/cdn/'), response);
    else response.writeHead(file ? 302 : 404, { location: `/cdn/${file}` }).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  hub.url = `http://127.0.0.1:${server.address().port}`;
  return hub;
}
