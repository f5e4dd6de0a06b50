import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { ADMIN_TOKEN } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { setRole, trustingProxy, USER_HEADER } from '../support/people.js';
import { account, signIn, signInOnPage, startWithProvider } from '../support/provider.js';
import { startSheaf } from '../support/server.js';

test.runIf(hasChromium)(
  'an admin lets a person in, who signs in, sees what each role allows, and signs out',
  async () => {
    const { sheaf } = await startWithProvider({ alice: account('Alice') });
    await sheaf.createProject('shop');
    const { page, button, problems, expectTitles } = await openSection(sheaf, 'groups?sort=COUNT', {
      token: null,
    });
    await signInOnPage(page, 'alice');
    await page.getByRole('alert').getByText('You have no role in Sheaf.').waitFor();
    await expectAccessible(page);

    const admin = await openSection(sheaf, 'project');
    await admin.button('Add a person').click();
    await admin.page.getByLabel('E-mail address').fill('alice@example.com');
    await admin.button('Save').click();
    await admin.page.getByText('has not signed in').waitFor();
    await expectAccessible(admin.page);
    await expectToFitPhone(admin.page);
    await setRole(sheaf, 'alice@example.com', 'READ', 'shop');

    // The provider remembers her.
    await button('Sign in with your provider').click();
    await button('Alice').waitFor();
    expect(page.url()).toBe(`${sheaf.url}/projects/default/groups?sort=COUNT`);
    await sheaf.report([bug('live')]);
    await expectTitles('live');
    expect(await page.getByText('Read only').count()).toBe(0);
    await page.getByLabel('Switch project').selectOption('shop');
    await page.getByText('Read only').waitFor();
    await expectToFitPhone(page);

    const elsewhere = await signIn(sheaf, 'alice');
    await button('Alice').click();
    await button('End this session').click();
    await button('End').click();
    await button('End this session').waitFor({ state: 'detached' });
    await expectAccessible(page);
    expect((await elsewhere.refusal('{ viewer { name } }')).code).toBe('UNAUTHENTICATED');
    await page.keyboard.press('Escape');

    await button('Sign out').click();
    await button('Sign in with your provider').waitFor();
    expect(await sheaf.query('{ people { sessions { id } } }')).toEqual({
      people: [{ sessions: [] }],
    });
    expect(problems).toEqual([]);

    await button('Sign in with your provider').click();
    await button('Alice').waitFor();
    await admin.page.reload();
    await admin.button('End sessions of Alice').click();
    await admin.button('End sessions').click();
    await page.getByText('Your session has ended.').waitFor();
  },
);

test.runIf(hasChromium)(
  "a proxy's person is signed in at once, and without a role can still use a token",
  async () => {
    const sheaf = await startSheaf(await trustingProxy());
    await setRole(sheaf, 'bo', 'ADMIN');
    const { page, button, expectPolled } = await openSection(sheaf, 'project', {
      token: null,
      hasClock: true,
      extraHTTPHeaders: { [USER_HEADER]: 'bo' },
    });
    await button('New token').click();
    await page.getByLabel('Name').fill('Build');
    await page.getByLabel('Expires').selectOption('In 30 days');
    await button('Create').click();
    await page.getByText(/expires in (?:29d|1mo)/).waitFor();
    await page.keyboard.press('Escape');

    await setRole(sheaf, 'bo', null);
    await expectPolled(page.getByText('bo has no role here.'));
    expect(await page.getByText('Build').count()).toBe(0);

    await setRole(sheaf, 'cy', 'ADMIN', null);
    await page.getByLabel('Token').fill(ADMIN_TOKEN);
    await button('Sign in').click();
    await button('Change role of cy').click();
    await page.getByLabel('Role', { exact: true }).selectOption('READ');
    await page.getByLabel('For all projects').uncheck();
    await button('Save').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(
      (await sheaf.query('{ people(project: "default") { roles { role project { slug } } } }'))
        .people,
    ).toEqual([{ roles: [{ role: 'READ', project: { slug: 'default' } }] }]);
  },
);
