import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client';

export type SqlDriverAdapter = Awaited<ReturnType<SqlDriverAdapterFactory['connect']>>;
export type PrismaQueries = Pick<SqlDriverAdapter, 'queryRaw' | 'executeRaw' | 'getConnectionInfo'>;

/** Lets a Prisma client work inside a transaction that Sheaf begins and ends. */
export function innerAdapter(
  provider: SqlDriverAdapter['provider'],
  queries: PrismaQueries,
): SqlDriverAdapterFactory {
  const names = { provider, adapterName: 'sheaf-transaction' };
  const nothing = () => Promise.resolve();
  // Prisma starts a transaction for a write of several statements. It is inside ours already.
  const inner = { options: { usePhantomQuery: true }, commit: nothing, rollback: nothing };
  const adapter: SqlDriverAdapter = {
    ...names,
    ...queries,
    startTransaction: () => Promise.resolve({ ...names, ...queries, ...inner }),
    executeScript: () => Promise.reject(new Error('Scripts are run only by migrations.')),
    dispose: nothing,
  };
  return { ...names, connect: () => Promise.resolve(adapter) };
}
