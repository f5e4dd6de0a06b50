import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { hasPostgresql } from './test/support/postgresql-cluster.js';

/** These run once on each database. */
const DATABASE_TESTS = [
  'test/{graphql,store,live,monitoring,process,triage}/**/*.test.ts',
  'test/sdks/pressure.test.ts',
  'test/native/{queue,late-symbols}.test.ts',
];

export default defineConfig({
  resolve: {
    alias: [
      {
        find: 'sheaf/plugin',
        replacement: fileURLToPath(import.meta.resolve('./server/plugin.ts')),
      },
      // Vite would pick the ES build, and the dependencies the CommonJS one: two sets of classes.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
    ],
  },
  test: {
    testTimeout: 180_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    isolate: false,
    projects: [
      { extends: true, test: { name: 'sqlite', include: ['test/**/*.test.ts'] } },
      {
        extends: true,
        test: {
          name: 'postgresql',
          include: hasPostgresql() ? DATABASE_TESTS : [],
          globalSetup: 'test/support/postgresql-cluster.ts',
        },
      },
    ],
  },
});
