// Clients that do next to nothing with what they hear, so that the time measured is the server's.
import { once } from 'node:events';
import { request } from 'node:http';
import { WebSocket } from 'ws';

/** Each of these calls `onItem` with the text of each delivery, and gives a function that leaves. */
export async function listenBare(url, _subscription, onItem) {
  const socket = new WebSocket(url.replace('http', 'ws'));
  await once(socket, 'open');
  socket.on('message', onItem);
  return () => socket.terminate();
}

export async function listenOnSocket(url, { token, ...payload }, onItem) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws');
  await once(socket, 'open');
  socket.send(JSON.stringify({ type: 'connection_init', payload: { authorization: token } }));
  await once(socket, 'message');
  socket.on('message', onItem).send(JSON.stringify({ id: '1', type: 'subscribe', payload }));
  return () => socket.terminate();
}

export async function listenToEvents(url, { token, ...payload }, onItem) {
  const headers = { authorization: token, accept: 'text/event-stream' };
  const sent = request(`${url}/graphql`, { method: 'POST', headers, agent: false });
  const [response] = await once(sent.end(JSON.stringify(payload)), 'response');
  let rest = '';
  response.setEncoding('utf8').on('data', (chunk) => {
    const events = (rest + chunk).split('\n\n');
    rest = events.pop();
    for (const event of events) if (event.startsWith('event: next')) onItem(event);
  });
  response.on('error', () => undefined);
  return () => sent.destroy();
}
