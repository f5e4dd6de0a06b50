import { expect, test } from 'vitest';
import { bug } from '../support/errors.js';
import { collect, createRule, startWithRule } from './rules.js';

test('a rule that cannot be handled holds up no other, and catches up afterward', async () => {
  const { sheaf, receiver } = await startWithRule();
  await createRule(sheaf, { url: receiver.url });
  const { alerts, database } = sheaf.services;
  await alerts.close();
  // Both rows are written, since PostgreSQL lists the one that changed last at the end.
  async function setRules(...rules) {
    for (const [at, rule] of rules.entries()) {
      await database.write(({ prisma }) =>
        prisma.webhook.update({ where: { id: at + 1 }, data: { rule } }),
      );
    }
  }
  const told = () => database.prisma.delivery.findMany({ orderBy: { id: 'asc' } });
  await setRules('damaged', null);
  await sheaf.report([bug('a')]);
  await expect(collect(sheaf)).rejects.toThrow('damaged');
  expect(await told()).toMatchObject([{ webhookId: 2 }]);
  await setRules(null, null);
  await collect(sheaf);
  expect(await told()).toMatchObject([{ webhookId: 2 }, { webhookId: 1 }]);
});
