import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { reportAll, startWithCompass } from '../support/compass.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';

test.runIf(hasChromium)('words that no group has all of bring up the closest groups', async () => {
  const sheaf = await startWithCompass();
  await reportAll(sheaf, 'northeast wind', 'south gate is shut', 'south pole');
  const { page, expectTitles, problems } = await openSection(sheaf, 'groups?q=north+gate');
  const closest = page.getByRole('region', { name: 'Closest groups' });
  const expectClosest = (...titles) =>
    eventually(async () =>
      expect(await closest.getByRole('link').allTextContents()).toEqual(titles),
    );
  await expectClosest('northeast wind', 'south gate is shut');
  await expectAccessible(page);
  await expectToFitPhone(page);

  const box = page.getByRole('searchbox');
  await box.fill('pole');
  await expectTitles('south pole');
  await expectClosest();
  await box.fill('north pole');
  await closest.getByRole('link', { name: 'south pole' }).click();
  await page.getByRole('heading', { name: 'south pole' }).waitFor();
  expect(problems).toEqual([]);
});
