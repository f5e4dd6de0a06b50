import { once } from 'node:events';
import { connect } from 'node:net';

/** A whole request, made ahead of time so that the sender takes little from the server's cores. */
export function requestOf(path, token, body) {
  const head = [
    `POST ${path} HTTP/1.1`,
    'host: localhost',
    `authorization: Bearer ${token}`,
    'content-type: application/json',
    `content-length: ${Buffer.byteLength(body)}`,
  ];
  return Buffer.from(`${head.join('\r\n')}\r\n\r\n${body}`);
}

/** Sends the requests, one at a time on each connection, and gives the seconds that all took. */
export async function sendAll(url, connections, requests) {
  const senders = await Promise.all(Array.from({ length: connections }, () => open(url)));
  const unsent = requests.values();
  const started = performance.now();
  await Promise.all(senders.map((sendEach) => sendEach(unsent)));
  return (performance.now() - started) / 1000;
}

/** All sockets read into this, which costs less than a stream and a new buffer for each answer. */
const buffer = Buffer.alloc(2 ** 16);

async function open(url) {
  const { hostname, port } = new URL(url);
  let hear;
  const callback = (length) => void hear(buffer.toString('latin1', 0, length));
  const socket = connect({ host: hostname, port: Number(port), onread: { buffer, callback } });
  await once(socket, 'connect');
  return (unsent) =>
    new Promise((resolve, reject) => {
      let answer = '';
      function sendNext() {
        answer = '';
        const { value, done } = unsent.next();
        if (done) socket.end(resolve);
        else socket.write(value);
      }
      hear = (text) => {
        answer += text;
        const headEnd = answer.indexOf('\r\n\r\n');
        const length = Number(/content-length: (\d+)/i.exec(answer)?.[1]);
        if (headEnd < 0 || answer.length < headEnd + 4 + length) return;
        if (answer.startsWith('HTTP/1.1 200') && !answer.includes('"errors"')) sendNext();
        else reject(new Error(`The server refused: ${answer}`));
      };
      socket.on('error', reject);
      sendNext();
    });
}
