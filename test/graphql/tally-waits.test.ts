import { expect, test } from 'vitest';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

test("a group's figures are current even if they are counted just after it was read", async () => {
  const sheaf = await startSheaf();
  const [{ groupId }] = await sheaf.report([bug('a', { userId: 'ann' })]);
  await sheaf.report([bug('a', { userId: 'bo' })]);
  const { tallies } = sheaf.services.database;
  const awaitCurrent = tallies.awaitCurrent.bind(tallies);
  tallies.awaitCurrent = async (projectIds) => {
    // As another server might, before this one looks.
    await tallies.countAll(new AbortController().signal);
    return awaitCurrent(projectIds);
  };
  expect(await sheaf.group(groupId, 'count userCount')).toEqual({ count: 2, userCount: 2 });
});
