import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { openSection, reportListed } from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { hasNginx, startProxy } from '../support/proxy.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf();
const canRun = hasChromium && hasNginx;

async function behindProxy() {
  const sheaf = await newProject();
  await reportListed(sheaf, { apple: 1 });
  const proxy = await startProxy(sheaf);
  const open = (section, options) => openSection({ ...sheaf, url: proxy.url }, section, options);
  return { sheaf, proxy, open };
}

test.runIf(canRun)(
  'a list that cannot refresh says so and catches up, while its socket stays up',
  async () => {
    const { sheaf, proxy, open } = await behindProxy();
    const { page, expectTitles, link, button } = await open('groups');
    await expectTitles('apple');
    await sheaf.report([bug('birch')]);
    await expectTitles('birch', 'apple');

    proxy.fail('graphql');
    await sheaf.report([bug('cedar')]);
    const notice = page.getByText('This page cannot refresh');
    await notice.waitFor();
    proxy.mend('graphql');
    await expectTitles('cedar', 'birch', 'apple');
    await notice.waitFor({ state: 'detached' });

    await link('cedar').click();
    await button('Resolve').click();
    await button('Reopen').waitFor();
    await page.reload();
    await button('Reopen').waitFor();
    expect(page.url()).toContain(`${proxy.url}/projects/${sheaf.slug}/groups/`);
  },
);

test.runIf(canRun)('a page with no socket also says that the server is down', async () => {
  const { proxy, open } = await behindProxy();
  const { page, expectPolled } = await open('project', { hasClock: true });
  await page.getByText('None has been uploaded.').waitFor();
  proxy.fail('graphql');
  await expectPolled(page.getByText('This page cannot refresh'));
  proxy.mend('graphql');
  await expectPolled(page.locator('.connection-notice:empty'));
});

test.runIf(canRun)(
  'styles that failed are loaded again, and no page needs a later download',
  async () => {
    const { proxy, open } = await behindProxy();
    proxy.fail('styles');
    const { page, link, expectTitles } = await open('groups', { hasClock: true });
    const isStyled = () => getComputedStyle(document.querySelector('h1')).marginTop === '0px';
    await expectTitles('apple');
    expect(await page.evaluate(isStyled)).toBe(false);
    proxy.mend('styles');
    await eventually(async () => {
      await page.clock.fastForward(3000);
      expect(await page.evaluate(isStyled)).toBe(true);
    });

    proxy.fail('styles');
    proxy.fail('assets');
    await link('Project').click();
    await page.getByRole('heading', { name: 'Sending errors' }).waitFor();
  },
);
