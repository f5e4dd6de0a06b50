import { expect, test } from 'vitest';
import { startMailServer } from '../alerts/mail-server.js';
import { createRule } from '../alerts/rules.js';
import { hasChromium, openPage } from '../support/browser.js';
import { eventually } from '../support/client.js';
import { openSection } from '../support/dashboard.js';
import { bug } from '../support/errors.js';
import { account, signInOnPage, startWithProvider } from '../support/provider.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const declined = (release) => ({
  type: 'Error',
  message: 'Card declined',
  release,
  environment: 'production',
  frames: [{ function: 'charge', file: '/srv/shop/pay.js', line: 12 }],
});

test.runIf(hasChromium)(
  "a person follows an alert's link, signs in, takes the bug, resolves it until the next release, and hears when it is back",
  async () => {
    const relay = await startMailServer();
    const { sheaf } = await startWithProvider(
      { alice: account('Alice', { groups: ['developers'] }) },
      { groupRoles: 'developers=write:default', ...relay.options },
    );
    const rule = {
      format: 'EMAIL',
      recipients: ['team@example.com'],
      environments: ['production'],
    };
    await createRule(sheaf, { ...rule, onRegressed: false });
    const [, { groupId }] = await sheaf.report([
      { ...declined('1.0'), environment: 'staging' },
      declined('1.0'),
    ]);
    await eventually(() => expect(relay.mails).toHaveLength(1));
    const [link] = /http:\/\/\S+/.exec(relay.mails[0].text);

    const { page } = await openPage();
    const button = (name) => page.getByRole('button', { name, exact: true });
    await page.goto(link);
    await signInOnPage(page, 'alice');
    await button('Take').click();
    await page.getByText('Assigned to Alice').waitFor();
    await button('Resolve in the next release').click();
    await button('Reopen').waitFor();

    await sheaf.report([declined('1.0')]);
    expect(
      await sheaf.group(groupId, 'status activity(first: 1) { nodes { trueActor { kind name } } }'),
    ).toEqual({
      status: 'RESOLVED',
      activity: { nodes: [{ trueActor: { kind: 'PERSON', name: 'Alice' } }] },
    });
    await sheaf.report([declined('1.1')]);
    await button('Resolve in the next release').waitFor();
    await eventually(() =>
      expect(relay.mails.map(({ to }) => to)).toEqual([
        ['team@example.com'],
        ['alice@example.com'],
      ]),
    );
    for (const part of [link, 'Card declined', 'production', '1.1', '/srv/shop/pay.js:12'])
      expect(relay.mails[1].text).toContain(part);
  },
);

test.runIf(hasChromium)(
  "an alert's link still leads to its group once the project has another slug",
  async () => {
    const sheaf = await startSheaf();
    await sheaf.createProject('shop');
    const [{ groupId }] = await sheaf.report([bug('apple')], 'shop');
    await mutate(sheaf, 'renameProject', { project: 'shop', slug: 'store' });
    const { page } = await openSection(sheaf.in('shop'), `groups/${groupId}`);
    await page.getByRole('heading', { name: 'apple' }).waitFor();
    expect(page.url()).toBe(`${sheaf.url}/projects/store/groups/${groupId}`);
  },
);
