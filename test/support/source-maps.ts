import { encode } from '@jridgewell/sourcemap-codec';
import { ADMIN_TOKEN } from './client.js';

/** A map of a one-line bundle, in which column `10 * n + 1` is in the nth of these functions. */
export function mapOf(functions, more = {}) {
  return JSON.stringify({
    version: 3,
    sources: functions.map((name) => `../src/${name}.js`),
    sourcesContent: functions.map((name) => `function ${name}() {\n  go();\n}\n`),
    names: [],
    mappings: encode([functions.map((_, index) => [index * 10, index, 1, 2])]),
    ...more,
  });
}

/** An error thrown through these functions of such a bundle, innermost first. */
export function thrownIn(file, functions, more = {}) {
  const frames = functions.map(
    (index) => `    at t (https://shop.example/${file}:1:${index * 10 + 1})`,
  );
  return { stack: ['Error: It broke', ...frames].join('\n'), release: '1', ...more };
}

export async function upload(
  sheaf,
  labels,
  body,
  { token = ADMIN_TOKEN, headers, kind = 'source-map' } = {},
) {
  const response = await fetch(
    `${sheaf.url}/projects/${sheaf.slug}/artifacts/${kind}?${new URLSearchParams(labels)}`,
    { method: 'POST', headers: { authorization: `Bearer ${token}`, ...headers }, body },
  );
  const answer = await response.json();
  return { status: response.status, ...answer, message: answer.errors?.[0].message };
}

export async function functionsOf(sheaf, { occurrenceId }) {
  const { frames } = await sheaf.occurrence(occurrenceId, 'frames { function }');
  return frames.map((frame) => frame.function);
}
