import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectAccessible, expectToFitPhone, openSection } from '../support/dashboard.js';
import { moduleOf, register } from '../support/registered.js';
import { createRule, importRules, messages, pattern, rulesOf } from '../support/rules.js';
import { scratchFolder } from '../support/scratch.js';
import { shareSheaf } from '../support/server.js';
import { countsByTitle, finishJobs, groupIdsOf, mutate, regroup } from '../support/triage.js';

const newProject = shareSheaf();

const by = (tag, version, properties) =>
  moduleOf(
    `({ tags }) => ({ parts: [tags.${tag}], title: 'Errors of ' + tags.${tag} })`,
    version,
    `options: ${JSON.stringify({ type: 'object', properties })},`,
  );
const of = (tenant, region) => ({ message: 'Failed', tags: { tenant, region } });
const text = { type: 'string', default: 'none' };
const previewOf = (page) => page.getByRole('region', { name: 'Preview' });

test.runIf(hasChromium)(
  'restoring a version previews each choice about history, and does the chosen one',
  async () => {
    const sheaf = await newProject();
    await register(sheaf, by('tenant', 1, { kept: text }));
    await sheaf.report([of('acme', 'eu'), of('acme', 'eu'), of('bolt', 'eu')]);
    await register(sheaf, by('region', 2, { kept: text, extra: text }), {
      options: { kept: 'k', extra: 'e' },
    });
    await regroup(sheaf);
    const { page, button, problems } = await openSection(sheaf, 'plugins');

    await button('Versions of mine').click();
    await button('Restore version 1').click();
    await previewOf(page).getByText('New errors of 1 group would go elsewhere.').waitFor();
    expect(await previewOf(page).locator('code').allTextContents()).toEqual(['kept: "k"']);
    await page.getByRole('radio', { name: 'Regroup' }).check();
    await previewOf(page).getByText('0 merges and 1 split').waitFor();
    await expectAccessible(page);
    await expectToFitPhone(page);
    await button('Restore').click();
    await eventually(async () =>
      expect(await countsByTitle(sheaf)).toEqual({ 'Errors of acme': 2, 'Errors of bolt': 1 }),
    );
    await button('Close').click();

    await button('Remove mine').click();
    await previewOf(page).getByText('New errors of 2 groups would go elsewhere.').waitFor();
    await page.getByRole('radio', { name: 'Regroup' }).check();
    await button('Remove').click();
    await eventually(async () => expect(await countsByTitle(sheaf)).toEqual({ Failed: 3 }));
    expect(problems).toEqual([]);
  },
);

test.runIf(hasChromium)('a plugin that is disabled, or that fails, is said to be', async () => {
  const sheaf = await newProject();
  await register(sheaf, by('tenant', 1, {}));
  await sheaf.report([of('acme'), of('bolt')]);
  await register(sheaf, moduleOf('(error) => error.no.such', 2));
  await regroup(sheaf);
  await mutate(sheaf, 'disablePlugin', { project: sheaf.slug, name: 'mine' }, '{ name }');
  const { page, button } = await openSection(sheaf, 'plugins');
  await page.getByText('It skipped 2 errors that mine failed on.').waitFor();

  await button('Register a plugin').click();
  await page.getByLabel('Source').fill(by('tenant', 3, {}));
  await previewOf(page).getByText('mine is disabled, and stays so.').waitFor();
  await button('Try in a shadow').click();
  const shadow = page.getByRole('listitem').filter({ hasText: 'mine, version 3' });
  await eventually(async () =>
    expect(await shadow.textContent()).toContain('mine is disabled, and stays so.'),
  );
});

test.runIf(hasChromium)(
  'a rule previews the statuses that it meets, and that it is off',
  async () => {
    const sheaf = await newProject();
    const [muted] = groupIdsOf(
      await sheaf.report(messages('Disk one is full', 'Disk one is full', 'Disk quota reached')),
    );
    await mutate(sheaf, 'muteGroup', { id: muted });
    const { page, button } = await openSection(sheaf, 'rules');

    await button('New rule').click();
    await page.getByLabel('Rule', { exact: true }).fill('Disk ${what}');
    await page.getByLabel('Name').fill('Disk trouble');
    await page.getByLabel('Regroup stored errors too').check();
    await previewOf(page)
      .getByText(/2 merge into Disk .+ Open/)
      .waitFor();
    await previewOf(page).getByText('Muted').waitFor();
    // The first answer is lost, so the person saves again.
    await page.route('**/graphql', async (route) => {
      if (!route.request().postData().includes('CreateRule')) return route.fallback();
      await route.fetch();
      await route.abort();
      return page.unrouteAll();
    });
    await button('Save').click();
    await page.getByRole('dialog').getByText('The server cannot be reached.').waitFor();
    await button('Save').click();
    await page.getByText('Saved Disk trouble.').waitFor();
    await finishJobs(sheaf);
    expect(await rulesOf(sheaf, 'name')).toEqual([{ name: 'Disk trouble' }]);
    expect(await sheaf.groups('status count')).toEqual([{ status: 'OPEN', count: 3 }]);

    await sheaf.configure({ plugins: [{ name: 'rules', enabled: false }] });
    await page.reload();
    await page.getByText('All rules are off').waitFor();
    await button('Edit Disk trouble').click();
    await previewOf(page).getByText('All rules are off').waitFor();
    expect(await page.getByText('an earlier rule takes').count()).toBe(0);
  },
);

test.runIf(hasChromium)(
  'an import reads a mended file again, and names the rules that it deletes',
  async () => {
    const sheaf = await newProject();
    await createRule(sheaf, pattern('Old ${a}', { name: 'Old one' }));
    await importRules(sheaf, 'message:"kept" -> kept');
    const { page, button } = await openSection(sheaf, 'rules');
    const file = join(scratchFolder(), 'rules.txt');
    async function choose(content) {
      writeFileSync(file, content);
      const [chooser] = await Promise.all([
        page.waitForEvent('filechooser'),
        page.getByLabel('File').click(),
      ]);
      await chooser.setFiles(file);
      await eventually(async () =>
        expect(await page.getByLabel('Rules', { exact: true }).inputValue()).toBe(content),
      );
    }

    await button('Import').click();
    await choose('message:"kept" ->');
    await choose('message:"kept" -> kept');
    await page.getByLabel('Delete the saved rules').check();
    const deleted = page.getByRole('list', { name: 'Deleted rules' }).getByRole('listitem');
    await eventually(async () => expect(await deleted.allTextContents()).toEqual(['Old one']));
  },
);

test.runIf(hasChromium)(
  'a split group leads to its branches, and merging back keeps an open one open',
  async () => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(await sheaf.report([of('a', 'eu'), of('a', 'eu'), of('a', 'us')]));
    await mutate(sheaf, 'splitGroup', { id, field: 'region' }, '{ job { id } }');
    await mutate(sheaf, 'resolveGroup', { id });
    await sheaf.report([{ ...of('a', 'eu'), release: '2.0', id: 'e1' }]);
    await mutate(sheaf, 'resolveGroup', { id });
    const { page, button, link, problems } = await openSection(sheaf, `groups/${id}`);

    await link('Failed [region: us]').click();
    await link('Split from Failed').click();
    await link('Activity').click();
    await page.getByText('Regressed Reopened by the error e1, in release 2.0.').waitFor();
    await expectAccessible(page);
    await link('Why this group?').click();
    await button('Merge back').click();
    await page.getByText('It is open again, because one of them was.').waitFor();
    expect(await sheaf.groups('status count')).toEqual([{ status: 'OPEN', count: 4 }]);
    expect(problems).toEqual([]);
  },
);
