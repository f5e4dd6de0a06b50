import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Stands between a server and its database, as a network that can be made to fail. */
export async function startProxy(databaseUrl) {
  const url = new URL(databaseUrl);
  const databasePort = Number(url.port);
  const links = new Set();
  /** Set `cutAfter` to lose the answer to the next COMMIT that follows a statement with that text. */
  const proxy = { cutAfter: undefined };
  const server = createServer((client) => {
    const database = connect(databasePort, '127.0.0.1').setNoDelay();
    const link = { isSilent: false, isMarked: false, isCut: false };
    const cut = () => (client.destroy(), database.destroy(), links.delete(link));
    links.add(Object.assign(link, { cut }));
    client.setNoDelay().on('data', (bytes) => {
      if (proxy.cutAfter && bytes.includes(proxy.cutAfter)) link.isMarked = true;
      if (link.isMarked && bytes.includes('COMMIT'))
        [link.isCut, proxy.cutAfter] = [true, undefined];
      if (!link.isSilent) database.write(bytes);
    });
    database.on('data', (bytes) => {
      if (link.isCut) cut();
      else if (!link.isSilent) client.write(bytes);
    });
    for (const socket of [client, database])
      socket.on('error', () => undefined).on('close', () => link.isSilent || cut());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const { cut } of links) cut();
  });
  url.port = server.address().port;
  return Object.assign(proxy, {
    url: url.href,
    /** The open connections carry nothing from now on, and neither end is told. */
    silence: () => links.forEach((link) => (link.isSilent = true)),
  });
}
