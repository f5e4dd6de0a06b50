import { expect, test } from 'vitest';
import { checkPlugin } from '../../server/projects/plugins/installed/check-plugin.js';
import { amongBuiltIns } from '../../server/projects/plugins/installed/install-plugins.js';
import { startSheaf } from '../support/server.js';

test('a hook that hangs is stopped and then rested, and every error is stored', async () => {
  const asked = [];
  const plugin = checkPlugin({
    name: 'hanging',
    version: 1,
    key({ message }) {
      asked.push(message);
      while (message.startsWith('Hang')) continue;
      return { parts: ['one'], title: 'By the plugin' };
    },
  });
  const sheaf = await startSheaf({ plugins: amongBuiltIns([plugin]) });
  const messages = ['Fine', 'Hang first', 'Fine', 'Hang again', 'Hang unasked'];
  for (const message of messages) await sheaf.report([{ message }]);
  expect(asked).toEqual(messages.slice(0, 4));

  const groups = await sheaf.groups(
    'count keys { nodes { explanation { steps { plugin reason } } } }',
    'sort: FIRST_SEEN, direction: ASC',
  );
  const reasonOf = ({ keys }) =>
    keys.nodes[0].explanation.steps.find((step) => step.plugin === 'hanging').reason;
  expect(groups.map((group) => [group.count, reasonOf(group)])).toEqual([
    [2, null],
    [1, 'It took more than 1000 ms, and was stopped.'],
    [1, 'It took more than 1000 ms, and was stopped.'],
    [1, expect.stringContaining('It is resting')],
  ]);
});
