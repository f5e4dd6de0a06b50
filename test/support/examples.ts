import { readFileSync } from 'node:fs';

/** The blocks of code in a page of the docs, in order. */
export const examplesIn = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```\w+\n(.*?)^```/gms)].map(([, code]) => code);
