import { dirname, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { installPlugins } from '../../server/projects/plugins/installed/install-plugins.js';
import { eventually } from '../support/client.js';
import { hurryPollers, setClockSpeed } from '../support/clock.js';
import { spawnSheaf, variablesFor } from '../support/command.js';
import { migratedDatabase, scratchFile } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { startService } from '../support/service.js';

const CLUSTERS = '{ clusters(project: "default") { groups { title } reasons { plugin text } } }';
const USAGE = '{ project(slug: "default") { plugins { name usage { failures lastError } } } }';

async function install(source) {
  const module = scratchFile(
    'plugin.mjs',
    `export default { name: 'mine', version: 1, ${source} }`,
  );
  return (await installPlugins([{ module, folder: dirname(module), origin: 'test' }])).plugins;
}

test('the example asks a service about a new group, and its answer becomes a cluster', async () => {
  const questions = [];
  const MODEL_URL = await startService((body) => {
    const question = JSON.parse(JSON.parse(body).messages[1].content);
    questions.push(question);
    const same = question.known
      .filter(({ title }) => title.includes('card') && question.new.title.includes('Karte'))
      .map(({ id }) => ({ id, reason: 'It is German for the same.' }));
    return JSON.stringify({ choices: [{ message: { content: JSON.stringify({ same }) } }] });
  });
  const plugins = [resolve('client-examples/installed-plugin/ask-a-model.ts')];
  const sheaf = await spawnSheaf({
    args: ['--config', scratchFile('sheaf.config.json', JSON.stringify({ plugins }))],
    env: {
      ...variablesFor(await migratedDatabase()),
      MODEL_URL,
    },
  });
  const stack = 'Error: Die Karte wurde abgelehnt\n    at zahlen (/app/kasse.js:3:1)';
  await sheaf.report([{ message: 'The card was declined' }, { message: 'No basket' }, { stack }]);
  await eventually(async () =>
    expect((await sheaf.query(CLUSTERS)).clusters).toEqual([
      {
        groups: [{ title: 'The card was declined' }, { title: 'Error: Die Karte wurde abgelehnt' }],
        reasons: [{ plugin: 'ask-a-model', text: 'It is German for the same.' }],
      },
    ]),
  );
  expect(questions.at(-1).new.trace).toBe(stack);
  expect((await sheaf.stop('SIGTERM')).code).toBe(0);
});

test.for([
  ['loops after an await', 'await null; for (;;);', /^It took more than 1500 ms/],
  ['ends its process', 'process.exit(3);', /exited with code 3/],
])('a hook that %s is stopped, and intake goes on', async ([, body, reason]) => {
  hurryPollers();
  const limitMs = body.includes('exit') ? 60_000 : 1500;
  const plugins = await install(`proposing: { limitMs: ${limitMs} }, async propose() { ${body} }`);
  const sheaf = await startSheaf({ plugins });
  let sent = 0;
  await eventually(async () => {
    await sheaf.report([{ message: 'Broken' }]);
    sent += 1;
    const { usage } = (await sheaf.query(USAGE)).project.plugins.find((it) => it.name === 'mine');
    expect(usage.lastError).toMatch(reason);
  });
  expect(await sheaf.groups('count')).toEqual([{ count: sent }]);
  // Keys are still made in the threads that only built-in plugins can use.
  expect((await sheaf.services.cascades.current(1)).recipe).toBeDefined();
});

test('a hook hears its signal, and keeps its thread if it heeds it', async () => {
  const plugin = (
    await install(`heard: 0, propose(group, { signal }) {
      if (group.title === 'Ask') return [{ heard: this.heard }];
      return new Promise((end) => signal.addEventListener('abort', () => end(void this.heard++)));
    }`)
  ).at(-1);
  const never = { signal: new AbortController().signal };
  await plugin.propose({ title: 'Ask' }, never);
  const call = new AbortController();
  const waiting = plugin.propose({ title: 'Wait' }, { signal: call.signal });
  await setImmediate();
  setClockSpeed('server/projects/plugins/installed/proposing-thread.ts', 0);
  call.abort();
  await waiting;
  expect(await plugin.propose({ title: 'Ask' }, never)).toEqual([{ heard: 1 }]);
});

test('a released plugin may have other things under the names of newer fields', async () => {
  const plugins = await install("key: () => null, propose: true, proposing: 'no', matcherReads: 0");
  expect(plugins.find(({ name }) => name === 'mine')).toHaveProperty('propose', undefined);
  await startSheaf({ plugins });
});

test.for([
  ['propose: 1', /give it at least one hook/],
  ['propose() {}, proposing: { limitMs: 1e9 }', /plugin\.proposing\.limitMs/],
  ["propose() {}, proposing: { when: 'always' }", /plugin\.proposing\.when/],
])('%s is refused when the plugin loads', async ([source, message]) => {
  await expect(install(source)).rejects.toThrow(message);
});
