import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

const CREATED = 'subscription { groupCreated(project: "default") { title } }';
const EXPIRED = { errors: [{ extensions: { code: 'CURSOR_EXPIRED' } }], isEnded: true };

/** Leaves the feed as a standby has it that got only the first commit, and then took `since` more. */
const failOver = ({ services: { database } }, since) =>
  database.write(async ({ prisma }) => {
    const { projectId } = await prisma.commit.findFirstOrThrow();
    await prisma.commit.deleteMany({ where: { number: { gt: 1 } } });
    const createdAt = new Date(Date.now() + 1000);
    for (let number = 2; number <= 1 + since; number += 1)
      await prisma.commit.create({ data: { projectId, number, changes: '[]', createdAt } });
    await prisma.project.updateMany({ data: { feedHead: 1 + since } });
  });

test.each([
  ['is still behind', 0],
  ['has already gone further', 3],
])('subscribers are told of a failover to a standby that %s', async (_name, since) => {
  const sheaf = await startSheaf();
  const early = await sheaf.subscribe(CREATED);
  for (const name of ['a', 'b', 'c']) await sheaf.report([bug(name)]);
  await eventually(() => expect(early.items).toHaveLength(3));
  await failOver(sheaf, since);
  await eventually(() => expect(early).toMatchObject(EXPIRED));

  const anew = await sheaf.subscribe(CREATED);
  await sheaf.report([bug('d')]);
  await eventually(() => expect(anew).toMatchObject({ items: [{ title: 'd' }], errors: [] }));
});
