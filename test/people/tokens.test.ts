import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { startSheaf } from '../support/server.js';

const CREATE = `mutation ($expiresAt: DateTime) {
  createToken(input: { name: "n", role: ADMIN, expiresAt: $expiresAt }) { secret token { expiresAt } } }`;
const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();

test('a token that expires is then refused, and loses its subscriptions', async () => {
  const sheaf = await startSheaf();
  const expiresAt = inHours(1);
  const client = sheaf.as((await sheaf.query(CREATE, { expiresAt })).createToken.secret);
  expect(await client.query('{ viewer { expiresAt } }')).toEqual({ viewer: { expiresAt } });
  const heard = await client.subscribe('subscription { groupCreated(project: "default") { id } }');

  await sheaf.services.database.write(({ prisma }) =>
    prisma.token.updateMany({ data: { expiresAt: new Date() } }),
  );
  await eventually(() =>
    expect(heard.errors).toMatchObject([{ extensions: { code: 'UNAUTHENTICATED' } }]),
  );
  expect((await client.refusal('{ viewer { name } }')).code).toBe('UNAUTHENTICATED');
});

test('it cannot issue one that outlasts it, and none is issued expired', async () => {
  const sheaf = await startSheaf();
  const expiresAt = inHours(2);
  const client = sheaf.as((await sheaf.query(CREATE, { expiresAt })).createToken.secret);
  expect((await client.query(CREATE)).createToken.token).toEqual({ expiresAt });
  expect((await client.refusal(CREATE, { expiresAt: inHours(3) })).code).toBe('FORBIDDEN');
  expect((await sheaf.refusal(CREATE, { expiresAt: inHours(-1) })).message).toBe(
    'input.expiresAt: that time has passed.',
  );
  expect((await sheaf.query(CREATE)).createToken.token).toEqual({ expiresAt: null });
});
