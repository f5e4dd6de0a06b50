import type { RuleDraft } from './rule.js';

/** Rules that most web applications want, to save as they are or to start from. */
export const RULE_TEMPLATES: RuleDraft[] = [
  {
    name: 'Chunk load failures',
    format: 'vij',
    source: JSON.stringify({
      // As webpack, Vite in Chrome and Firefox, and Safari word it.
      pattern: String.raw`Loading (?:CSS )?chunk \S+ failed|dynamically imported module|Importing a module script failed|Unable to preload CSS`,
      mergeInto: 'chunk-load-failure',
    }),
    note: 'A deploy removed a file that an open page still asks for.',
  },
  {
    name: 'API timeouts',
    format: 'gurulu',
    source: JSON.stringify({
      fingerprint: 'api-timeout',
      conditions: [
        { field: 'error.message', operator: 'regex', value: '(?i)timeout|timed out|ETIMEDOUT' },
        { field: 'error.url', operator: 'startsWith', value: '/api/' },
      ],
    }),
    note: 'Timeouts on any URL under /api/.',
  },
  {
    name: 'Script error',
    format: 'trackjs-message',
    source: 'Script error${}',
    note: 'All that a browser says of an error in a script from another origin.',
  },
];
