import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { expectAccessible, openDashboard } from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

test.runIf(hasChromium)('the list of groups says when a project has met its budget', async () => {
  const sheaf = await startSheaf({ newGroupsPerDay: 1, storageMb: 7 });
  await sheaf.report([bug('First')]);
  const { page, problems } = await openDashboard(sheaf, { path: '/projects/default/groups' });
  const notice = page.getByRole('region', { name: 'Budget' });
  await page.getByRole('link', { name: 'First' }).waitFor();
  expect(await notice.count()).toBe(0);

  await sheaf.report([bug('Second')]);
  await sheaf.services.database.write(({ prisma }) =>
    prisma.project.updateMany({ data: { thinnedAt: new Date() } }),
  );
  await page.reload();
  await notice.getByText('has met its limit on new groups').waitFor();
  await notice.getByText('storage budget of 7 MB').waitFor();
  await expectAccessible(page);
  expect(problems).toEqual([]);
});
