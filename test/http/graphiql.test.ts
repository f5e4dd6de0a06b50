import { expect, test } from 'vitest';
import { hasChromium, openPage } from '../support/browser.js';
import { ADMIN_TOKEN, eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

test.skipIf(!hasChromium)('GraphiQL runs a query with nothing from another host', async () => {
  const sheaf = await startSheaf();
  await sheaf.report([bug('seen in GraphiQL')]);
  const { page, outsideRequests } = await openPage();
  await page.goto(`${sheaf.url}/graphql`);
  await page.getByText('Bearer TOKEN').click();
  for (const key of ['End', 'ArrowLeft', 'Control+Backspace']) await page.keyboard.press(key);
  await page.keyboard.insertText(ADMIN_TOKEN);
  // The editor hands its text on after a pause, so the first run may still have the old header.
  await eventually(async () => {
    await page.getByRole('button', { name: /Execute query/ }).click({ timeout: 2000 });
    await page
      .locator('.result-window')
      .getByText(/seen\sin\sGraphiQL/)
      .waitFor({ timeout: 2000 });
  });
  expect(outsideRequests).toEqual([]);
});
