import { expect, test } from 'vitest';
import { findPlugin, moduleOf, register } from '../support/registered.js';
import { shareSheaf } from '../support/server.js';
import { countsByTitle, finishJobs, groupIdsOf, mutate, regroup } from '../support/triage.js';

const newProject = shareSheaf();

const by = (tag, version, title = 'Errors of ') =>
  moduleOf(
    `({ tags }) => ({ parts: ['${tag}', tags.${tag}], title: '${title}' + tags.${tag} })`,
    version,
  );
const of = (tenant, region = 'eu', type = 'TypeError') => ({
  type,
  message: 'failed',
  tags: { tenant, region },
});
const HISTORY = [of('acme'), of('acme'), of('bolt'), of('bolt', 'us')];

async function change(sheaf, name, args, history) {
  const chosen = history ? `, history: ${history}` : '';
  const fields = name === 'removePlugin' ? 'slug' : 'name';
  await sheaf.query(
    `mutation { ${name}(project: "${sheaf.slug}", ${args}${chosen}) { ${fields} } }`,
  );
  await finishJobs(sheaf);
}

const registerWith = (sheaf, source, history) =>
  change(sheaf, 'registerPlugin', `source: ${JSON.stringify(source)}`, history);

async function titlesOf(sheaf, errors) {
  const ids = groupIdsOf(await sheaf.report(errors));
  return Promise.all(ids.map(async (id) => (await sheaf.group(id, 'title')).title));
}

async function byTenantThenRegion() {
  const sheaf = await newProject();
  await register(sheaf, by('tenant', 1));
  const ids = groupIdsOf(await sheaf.report(HISTORY));
  await register(sheaf, by('region', 2));
  await regroup(sheaf);
  expect(await countsByTitle(sheaf)).toEqual({ 'Errors of eu': 3, 'Errors of us': 1 });
  return { sheaf, ids };
}

const CHOICES = [undefined, 'CARRY_OVER', 'LEAVE', 'REGROUP'];

test.each(CHOICES)(
  'a restored version keeps tenants apart again (history: %s)',
  async (history) => {
    const { sheaf } = await byTenantThenRegion();
    await change(sheaf, 'rollBackPlugin', 'name: "mine"', history);
    expect(await titlesOf(sheaf, [of('acme'), of('bolt'), of('core')])).toEqual([
      'Errors of acme',
      'Errors of bolt',
      'Errors of core',
    ]);
  },
);

test('restoring and regrouping gives each tenant its first group back', async () => {
  const { sheaf, ids } = await byTenantThenRegion();
  await change(sheaf, 'rollBackPlugin', 'name: "mine"', 'REGROUP');
  expect(await sheaf.groups('id title count', 'sort: FIRST_SEEN')).toEqual(
    expect.arrayContaining([
      { id: ids[0], title: 'Errors of acme', count: 2 },
      { id: ids[2], title: 'Errors of bolt', count: 2 },
    ]),
  );
});

test.each(['removePlugin', 'disablePlugin'].flatMap((name) => CHOICES.map((one) => [name, one])))(
  "after %s no error lands under a tenant's name (history: %s)",
  async (name, history) => {
    const sheaf = await newProject();
    await register(sheaf, by('tenant', 1));
    await sheaf.report(HISTORY);
    await change(sheaf, name, 'name: "mine"', history);
    expect(await titlesOf(sheaf, [of('bolt'), of('acme')])).toEqual([
      'TypeError: failed',
      'TypeError: failed',
    ]);
  },
);

test.each(CHOICES)(
  'a mended plugin does not send tenants to the group of its failures (history: %s)',
  async (history) => {
    const sheaf = await newProject();
    await register(sheaf, moduleOf('() => { throw { code: 7 }; }'));
    await sheaf.report(HISTORY);
    await expect
      .poll(() => findPlugin(sheaf, 'usage { lastError }'))
      .toMatchObject({
        usage: { lastError: expect.stringContaining('{"code":7}') },
      });
    await registerWith(sheaf, by('tenant', 2), history);
    expect((await findPlugin(sheaf, 'usage { lastError }')).usage.lastError).toBeNull();
    expect(await titlesOf(sheaf, [of('acme'), of('bolt', 'eu', 'RangeError')])).toEqual([
      'Errors of acme',
      'Errors of bolt',
    ]);
  },
);

test('a version that means the same bugs carries them over, with its titles', async () => {
  const sheaf = await newProject();
  await register(sheaf, by('tenant', 1));
  const [acme] = groupIdsOf(await sheaf.report(HISTORY));
  await mutate(sheaf, 'muteGroup', { id: acme });
  const next = by('tenant', 2, 'Tenant ').replace("['tenant',", "['customer',");
  const { previewGrouping } = await sheaf.query(
    `query ($project: String!, $source: String) { previewGrouping(project: $project, source: $source) {
      changedGroupCount carriedGroupCount plugin { name version isEnabled } regrouping { mergeCount splitCount } } }`,
    { source: next },
  );
  expect(previewGrouping).toEqual({
    changedGroupCount: 2,
    carriedGroupCount: 2,
    plugin: { name: 'mine', version: 2, isEnabled: true },
    regrouping: { mergeCount: 0, splitCount: 0 },
  });
  await registerWith(sheaf, next);
  expect(groupIdsOf(await sheaf.report([of('acme')]))).toEqual([acme]);
  expect(await sheaf.group(acme, 'title status')).toEqual({
    title: 'Tenant acme',
    status: 'MUTED',
  });
});

test('a version that only corrects titles applies them', async () => {
  const sheaf = await newProject();
  await register(sheaf, by('tenant', 1, 'Erors of '));
  await sheaf.report(HISTORY);
  await registerWith(sheaf, by('tenant', 2), 'LEAVE');
  expect(await countsByTitle(sheaf)).toEqual({ 'Errors of acme': 2, 'Errors of bolt': 2 });
});

test('the preview of a version that throws says how many errors it would skip', async () => {
  const sheaf = await newProject();
  await sheaf.report(HISTORY);
  const source = moduleOf(
    `({ tags }) => ({ parts: [tags.region === 'us' ? tags.no.such : 'eu'] })`,
  );
  const { previewGrouping } = await sheaf.query(
    `query ($project: String!, $source: String) {
      previewGrouping(project: $project, source: $source) { regrouping { skipped { count plugins } } } }`,
    { source },
  );
  expect(previewGrouping.regrouping.skipped).toEqual({ count: 1, plugins: ['mine'] });
});

test('restoring a version forgets the options that it does not have', async () => {
  const sheaf = await newProject();
  const withOptions = (version, properties) =>
    moduleOf('() => null', version, `options: ${JSON.stringify({ type: 'object', properties })},`);
  const text = { type: 'string', default: '' };
  await register(sheaf, withOptions(1, { tag: text }));
  await register(sheaf, withOptions(2, { tag: text, prefix: text }), {
    options: { tag: 't', prefix: 'p' },
  });
  await change(sheaf, 'rollBackPlugin', 'name: "mine"');
  expect(await findPlugin(sheaf, 'version options')).toMatchObject({
    version: 1,
    options: { tag: 't' },
  });
  expect((await findPlugin(sheaf, 'options')).options).not.toHaveProperty('prefix');
});

test('a dry run does not name the group that an error would leave again', async () => {
  const sheaf = await newProject();
  await register(sheaf, by('tenant', 1));
  await sheaf.report([of('acme'), of('acme'), of('bolt')]);
  await registerWith(sheaf, by('region', 2), 'REGROUP');
  await change(sheaf, 'rollBackPlugin', 'name: "mine"', 'LEAVE');
  const { explainGrouping } = await sheaf.query(
    'query ($project: String!, $error: ErrorInput!) { explainGrouping(project: $project, error: $error) { group { title } } }',
    { project: sheaf.slug, error: of('bolt') },
  );
  expect(explainGrouping.group).toBeNull();
  expect(await titlesOf(sheaf, [of('bolt')])).toEqual(['Errors of bolt']);
});

test('a muted group does not go on under another title, though the errors match one to one', async () => {
  const sheaf = await newProject();
  await register(sheaf, by('tenant', 1));
  const [id] = groupIdsOf(await sheaf.report([of('acme'), of('bolt', 'us')]));
  await mutate(sheaf, 'muteGroup', { id });
  await registerWith(sheaf, by('region', 2));
  const [next] = groupIdsOf(await sheaf.report([of('bolt')]));
  expect(await sheaf.group(next, 'title status')).toEqual({
    title: 'Errors of eu',
    status: 'OPEN',
  });
});
