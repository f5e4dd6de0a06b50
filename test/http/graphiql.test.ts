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
  await page
    .getByText('Bearer TOKEN')
    .getByText('TOKEN')
    .dblclick({ position: { x: 75, y: 5 } });
  await page.keyboard.insertText(ADMIN_TOKEN);
  await page.getByRole('button', { name: /Execute query/ }).click();
  await eventually(async () =>
    expect(await page.locator('.result-window').innerText()).toMatch(/seen\sin\sGraphiQL/),
  );
  expect(outsideRequests).toEqual([]);
});
