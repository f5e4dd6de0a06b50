import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { CHANGED } from '../support/live-list.js';
import { shareSheaf } from '../support/server.js';
import { mutate, mutation } from '../support/triage.js';

const newProject = shareSheaf();

test('a new slug leads to the same groups, with the same DSN, tokens and subscriptions', async () => {
  const sheaf = await newProject();
  await sheaf.report([bug('a')]);
  const { secret } = await sheaf.createToken('READ', sheaf.slug);
  const { project } = await sheaf.query(
    `{ project(slug: "${sheaf.slug}") { id name dsn ingestKey } }`,
  );
  const heard = await sheaf.subscribe(CHANGED);

  expect(
    await mutate(
      sheaf,
      'renameProject',
      { project: sheaf.slug, slug: 'store' },
      '{ id slug name dsn ingestKey }',
    ),
  ).toEqual({ ...project, slug: 'store' });
  expect((await sheaf.refusal(`{ project(slug: "${sheaf.slug}") { id } }`)).code).toBe('NOT_FOUND');
  await sheaf.as(project.ingestKey).report([bug('a')], 'store');
  expect(await sheaf.as(secret).in('store').groups()).toEqual([{ title: 'a', count: 2 }]);
  await eventually(() => expect(heard.items).toHaveLength(1));
});

test("a slug must be valid and no other's twin, though its own case may change", async () => {
  const [sheaf, other] = [await newProject(), await newProject()];
  for (const [names, code] of [
    [{ slug: other.slug.toUpperCase(), name: 'Twin' }, 'CONFLICT'],
    [{ slug: '*' }, 'BAD_INPUT'],
    [{ slug: '' }, 'BAD_INPUT'],
    [{ name: ' ' }, 'BAD_INPUT'],
  ])
    expect(
      (await sheaf.refusal(mutation('renameProject', { project: sheaf.slug, ...names }))).code,
    ).toBe(code);
  const names = { slug: sheaf.slug.toUpperCase(), name: 'Shop' };
  expect(
    await mutate(sheaf, 'renameProject', { project: sheaf.slug, ...names }, '{ slug name }'),
  ).toEqual(names);
});
