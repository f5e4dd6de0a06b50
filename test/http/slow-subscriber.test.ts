import { once } from 'node:events';
import { request } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ADMIN_TOKEN, eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

// 400 of these are several times what the sockets' buffers hold.
const HEAVY = `subscription { occurrenceAdded(project: "default") { ${times(10, (index) => `m${index}: message`).join(' ')} } }`;
const flood = (sheaf) => sheaf.report(times(400, () => bug('a', { message: 'x'.repeat(8000) })));

/** Tells when the subscription that starts next has let go of the feed. */
function watchFeed({ services: { feed } }) {
  const state = { isFollowing: false };
  const follow = feed.follow.bind(feed);
  vi.spyOn(feed, 'follow').mockImplementationOnce(async function* (...args) {
    state.isFollowing = true;
    try {
      yield* follow(...args);
    } finally {
      state.isFollowing = false;
    }
  });
  return state;
}

async function stalledSocket(sheaf) {
  const client = sheaf.socket();
  const connected = new Promise((resolve) => client.on('connected', resolve));
  client.subscribe({ query: HEAVY }, { next() {}, error() {}, complete() {} });
  const socket = await connected;
  onTestFinished(() => socket.terminate());
  socket.pause();
  return () => socket.terminate();
}

async function stalledEventStream(sheaf) {
  const headers = {
    authorization: ADMIN_TOKEN,
    accept: 'text/event-stream',
    'content-type': 'application/json',
  };
  const sent = request(`${sheaf.url}/graphql`, { method: 'POST', headers }).end(
    JSON.stringify({ query: HEAVY }),
  );
  sent.on('error', () => undefined);
  onTestFinished(() => sent.destroy());
  await once(sent, 'response');
  return () => sent.destroy();
}

const TRANSPORTS = [
  ['graphql-ws', stalledSocket],
  ['server-sent events', stalledEventStream],
];

async function stalledOn(options, stall) {
  const sheaf = await startSheaf(options);
  const watched = watchFeed(sheaf);
  const leave = await stall(sheaf);
  await eventually(() => expect(watched.isFollowing).toBe(true));
  return { sheaf, watched, leave };
}

test.each(TRANSPORTS)('a subscriber that stops reading %s is cut off', async (_name, stall) => {
  const { sheaf, watched } = await stalledOn({ slowSubscriberSeconds: 1 }, stall);
  await flood(sheaf);
  await eventually(() => expect(watched.isFollowing).toBe(false));
});

test('a subscriber that stops reading holds up no other, not even its like', async () => {
  const { sheaf, watched, leave } = await stalledOn({ slowSubscriberSeconds: 120 }, stalledSocket);
  const healthy = await sheaf.subscribe(HEAVY);
  await flood(sheaf);
  await eventually(() => expect(healthy.items.length).toBe(400));
  expect(watched.isFollowing).toBe(true);
  leave();
});

test.each(TRANSPORTS)('an idle subscriber that leaves %s is forgotten', async (_name, stall) => {
  const { watched, leave } = await stalledOn({}, stall);
  leave();
  await eventually(() => expect(watched.isFollowing).toBe(false));
});
