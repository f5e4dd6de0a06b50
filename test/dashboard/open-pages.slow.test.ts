import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { expectToFitPhone, openSection, reportListed } from '../support/dashboard.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf } from '../support/server.js';
import { mapOf, thrownIn, upload } from '../support/source-maps.js';

const newProject = shareSheaf();
const SPLIT = 'mutation ($id: ID!) { splitGroup(id: $id, field: "tags.region") { groups { id } } }';

const inRegions = (name, regions) =>
  regions.map((region, at) =>
    bug(name, { tags: { region }, timestamp: new Date(Date.now() - 9000 + at).toISOString() }),
  );

test.runIf(hasChromium)("a group's stack and keys follow a split and new errors", async () => {
  const sheaf = await newProject();
  const reports = await sheaf.report(inRegions('apple', ['eu', 'eu', 'us']));
  const { groupId: id, occurrenceId } = reports.at(-1);
  const { page, link } = await openSection(sheaf, `groups/${id}`);
  const stack = page.getByRole('region', { name: 'Stack' });
  await stack.getByText('us', { exact: true }).waitFor();
  await sheaf.query(SPLIT, { id });
  await stack.getByText('eu', { exact: true }).waitFor();

  await link('Why this group?').click();
  const keys = page.getByRole('article');
  await keys.getByText('2 errors').waitFor();
  await sheaf.report(inRegions('apple', ['eu']));
  await keys.getByText('3 errors').waitFor();

  await page.goto(page.url().replace('tab=why', new URLSearchParams({ occurrence: occurrenceId })));
  expect(await stack.getByText('This error is now in').textContent()).toContain(
    'apple [tags.region: us]',
  );
});

test.runIf(hasChromium)('frames follow an upload', async () => {
  const sheaf = await newProject();
  const [{ groupId }] = await sheaf.report([{ ...thrownIn('app.js', [0]), fingerprint: ['a'] }]);
  const { page, expectPolled } = await openSection(sheaf, `groups/${groupId}`, { hasClock: true });
  await page.getByText('Latest occurrence').waitFor();
  await upload(sheaf, { release: '1', path: 'app.js' }, mapOf(['pay']));
  await expectPolled(page.getByRole('region', { name: 'Stack' }).getByText('src/pay.js').first());
});

test.runIf(hasChromium)(
  'a held row that is pushed off the page, and the filters, stay current',
  async () => {
    const sheaf = await newProject();
    await reportListed(sheaf, { apple: 1 });
    const { page, button, expectPolled } = await openSection(sheaf, 'groups', { hasClock: true });
    const row = page.getByRole('row', { name: /apple/ });
    await row.hover();
    await sheaf.report(times(50, (index) => bug(`fault ${index}`)));
    await button('Show 50 new').waitFor();
    const timestamp = new Date(Date.now() - 600_000).toISOString();
    await sheaf.report(times(6, () => bug('apple', { timestamp, release: '7.0' })));
    await expectPolled(row.getByText('7', { exact: true }));
    await expectPolled(page.getByRole('option', { name: '7.0' }));
  },
);

test.runIf(hasChromium)("the Project page follows other people's changes", async () => {
  const sheaf = await newProject();
  const { page, expectPolled } = await openSection(sheaf, 'project', { hasClock: true });
  await page.getByText('None has been uploaded.').waitFor();
  await page.getByRole('group', { name: 'DSN' }).waitFor();
  const { rotateIngestKey } = await sheaf.query(
    'mutation ($project: String!) { rotateIngestKey(project: $project) { ingestKey } }',
  );
  await upload(sheaf, { release: '1', path: 'app.js' }, mapOf(['pay']));
  await sheaf.query('mutation { createProject(input: { slug: "twin", name: "default" }) { id } }');
  await expectPolled(page.getByRole('group', { name: 'DSN' }).getByText(rotateIngestKey.ingestKey));
  await expectPolled(page.getByRole('heading', { name: 'app.js' }));
  // The server's first project is named "Default".
  await expectPolled(page.getByRole('option', { name: 'default (twin)' }));
});

test.runIf(hasChromium)('what tells branches apart is never cut off', async () => {
  const sheaf = await newProject();
  const long = 'The basket could not be priced since the catalogue gave no answer '.repeat(3);
  const [{ groupId: id }] = await sheaf.report(inRegions(long, ['eu', 'eu', 'us-east']));
  await sheaf.query(SPLIT, { id });
  const { page } = await openSection(sheaf, 'groups');
  /** Whether the title's last character is drawn within all that could clip it. */
  const showsEnd = (title) =>
    title.evaluate((element) => {
      let text = element;
      while (text.lastChild) text = text.lastChild;
      const range = new Range();
      range.setStart(text, text.length - 1);
      range.setEnd(text, text.length);
      const end = range.getBoundingClientRect();
      return [element, text.parentElement].every((box) => {
        const { right, bottom } = box.getBoundingClientRect();
        return end.right <= right + 1 && end.bottom <= bottom + 1;
      });
    });
  for (const role of ['link', 'heading']) {
    const title = page.getByRole(role, { name: /us-east\]$/ }).first();
    for (const width of [1000, 375]) {
      await page.setViewportSize({ width, height: 740 });
      await eventually(async () => expect(await showsEnd(title), `${role} ${width}`).toBe(true));
    }
    await expectToFitPhone(page);
    await title.click();
  }
});
