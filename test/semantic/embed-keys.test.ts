import { expect, test } from 'vitest';
import { embedNextKeys } from '../../server/features/semantic/embed-keys.js';
import { compassPlugin } from '../support/compass.js';
import { startSheaf } from '../support/server.js';

test.each([
  ['a model that may be slow', false, [32, 8]],
  ['the built-in model', true, [40]],
])('with %s, a step takes no more text than suits its lease', async (_, isBuiltIn, steps) => {
  const sheaf = await startSheaf();
  // 40 messages of 500 characters, each with a word of its own.
  const messages = Array.from(
    { length: 40 },
    (_, n) => `${'north '.repeat(83)}${'ghijk'[n % 5]}${'mnopqrst'[n % 8]}`,
  );
  await sheaf.report(messages.map((message) => ({ message, fingerprint: [message] })));
  const heard = [];
  const embedder = { ...(await compassPlugin('one', heard).embedder()), isBuiltIn };
  const sizes = [];
  while ((await embedNextKeys(sheaf.services.database, 1, embedder)) === 'embedded')
    sizes.push(heard.splice(0).length);
  expect(sizes).toEqual(steps);
});
