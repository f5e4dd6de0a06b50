import { expect, test } from 'vitest';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';

test.each([1, 3, 40])(
  'past its limit, in batches of %i, a tag still counts the values that it has',
  async (size) => {
    const sheaf = await startSheaf();
    const send = (ids) => sheaf.report(ids.map((id) => bug('a', { tags: { id } })));
    await send(times(100, (n) => `old ${n}`));
    // This server has not seen those values.
    const other = await startSheaf({ location: sheaf.location });
    for (const round of [0, 1, 2]) {
      const ids = [...times(size, (n) => `new ${round} ${n}`), `old ${round}`];
      await other.report(ids.map((id) => bug('a', { tags: { id } })));
      await other.groups();
    }
    const rows = await other.services.database.prisma.keyFacet.findMany({
      where: { name: 'tags.id' },
    });
    expect(rows).toHaveLength(101);
    const counts = Object.fromEntries(rows.map(({ value, count }) => [value, Number(count)]));
    expect(counts).toMatchObject({
      'old 0': 2,
      'old 1': 2,
      'old 2': 2,
      'old 3': 1,
      '\uFFFF': 3 * size,
    });
  },
);
