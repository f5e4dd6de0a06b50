import { defineConfig } from 'vitest/config';
import { hasPostgresql } from './test/support/postgresql-cluster.js';
import { useCompiledCode } from './test/support/use-compiled-code.js';

/** These run on PostgreSQL too. */
const STORE_TESTS = ['test/{jobs,store}/**/*'];
/** So do these, which reach the database through the store. That run is among the slow tests. */
const API_TESTS = [
  'test/{alerts,graphql,live,monitoring,process,triage}/**/*',
  'test/sdks/pressure',
  'test/native/{queue,late-symbols}',
  'test/dashboard/{changes,merging,proxy}',
];

/** `--mode slow` runs the files named `*.slow.test.ts` and all of `slowStems`. Other modes run the rest. */
function filesOf(mode: string, stems: string[], slowStems: string[] = []) {
  if (mode !== 'slow')
    return { include: stems.map((stem) => `${stem}.test.ts`), exclude: ['**/*.slow.test.ts'] };
  const slow = [
    ...stems.map((stem) => `${stem}.slow`),
    ...slowStems.map((stem) => `${stem}{,.slow}`),
  ];
  return { include: slow.map((stem) => `${stem}.test.ts`) };
}

export default defineConfig(({ mode }) => ({
  plugins: [useCompiledCode()],
  resolve: {
    alias: [
      // Vite would pick the ES build, and the dependencies the CommonJS one: two sets of classes.
      { find: /^graphql$/, replacement: 'graphql/index.js' },
    ],
  },
  test: {
    testTimeout: 180_000,
    hookTimeout: 60_000,
    // Two cores would stand idle while two tests wait. Each further worker has to warm up.
    maxWorkers: 3,
    isolate: false,
    // Less collecting and compiling again. The last is what `sheaf serve` sets.
    execArgv: [
      '--max-semi-space-size=64',
      '--no-flush-bytecode',
      '--wasm-tiering-budget=500000000',
    ],
    projects: [
      {
        extends: true,
        test: {
          name: 'sqlite',
          ...filesOf(mode, ['test/**/*']),
          globalSetup: 'test/support/set-up-browser.ts',
        },
      },
      {
        extends: true,
        test: {
          name: 'postgresql',
          ...(hasPostgresql() ? filesOf(mode, STORE_TESTS, API_TESTS) : { include: [] }),
          globalSetup: [
            'test/support/set-up-postgresql.ts',
            ...(mode === 'slow' ? ['test/support/set-up-browser.ts'] : []),
          ],
        },
      },
    ],
  },
}));
