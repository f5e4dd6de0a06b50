import { expect, test } from 'vitest';
import { startSheaf } from '../support/server.js';

const VIEWER = '{ viewer { name tokenId mayTriage mayAdminister coversAllProjects } }';

test('a token learns what it may do, and an ingest key or a stranger nothing', async () => {
  const sheaf = await startSheaf();
  const { ingestKey } = await sheaf.createProject('shop');
  for (const [role, project, mayTriage, mayAdminister] of [
    ['READ', undefined, false, false],
    ['WRITE', 'shop', true, false],
    ['ADMIN', 'shop', true, true],
  ]) {
    const { secret, token } = await sheaf.createToken(role, project);
    expect((await sheaf.as(secret).query(VIEWER)).viewer).toEqual({
      name: `${role} token`,
      tokenId: token.id,
      mayTriage,
      mayAdminister,
      coversAllProjects: !project,
    });
  }
  expect((await sheaf.query(VIEWER)).viewer.tokenId).toBeNull();
  expect(await sheaf.as(ingestKey).refusal(VIEWER)).toMatchObject({ code: 'FORBIDDEN' });
  expect(await sheaf.as('unknown').refusal(VIEWER)).toMatchObject({ code: 'UNAUTHENTICATED' });
});
