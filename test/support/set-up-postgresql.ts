import { findFastFolder } from './outside.js';
import { startCluster } from './postgresql-cluster.js';
import { createPostgresqlTemplate } from './templates.js';

/** The tests that crash PostgreSQL start clusters of their own, so this one need not outlast a crash. */
const THROWAWAY = ['fsync=off', 'full_page_writes=off', 'wal_level=minimal', 'max_wal_senders=0'];
/** Several workers each run up to three servers of 16 connections. */
const ROOMY = 'max_connections=300';
/** Each new connection, and each database that is dropped, costs in proportion to this. */
const SMALL = 'shared_buffers=32MB';

/** Starts the one cluster of a run. */
export default async function setUp(project) {
  const cluster = await startCluster([...THROWAWAY, ROOMY, SMALL], findFastFolder());
  await createPostgresqlTemplate(cluster.url).catch((error) => {
    cluster.stop();
    throw error;
  });
  project.provide('postgresqlUrl', cluster.url);
  return () => cluster.stop();
}
