import { Prisma } from '../../server/store/generated/sqlite/client.js';
import { unpack } from '../../server/store/occurrences/packing.js';

/** The tables that have one of these texts in any column of any row, as it is or in lower case. */
export async function tablesWith({ services }, ...texts) {
  const found = [];
  for (const model of Object.keys(Prisma.ModelName)) {
    const rows = await services.database.prisma[model[0].toLowerCase() + model.slice(1)].findMany();
    const all = rows
      .flatMap((row) => Object.values(row))
      .map((cell) => (cell instanceof Uint8Array ? unpack({ deflated: cell }) : cell))
      .join();
    if (texts.some((text) => all.includes(text) || all.toLowerCase().includes(text)))
      found.push(model);
  }
  return found;
}
