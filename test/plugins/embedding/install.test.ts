import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (name) =>
  JSON.parse(readFileSync(new URL(`../../../${name}`, import.meta.url), 'utf8'));
const { allowScripts } = read('package.json');
const { packages } = read('package-lock.json');

test('no npm runs the script that downloads CUDA', () => {
  expect(allowScripts['onnxruntime-node']).toBe(false);
  expect(
    packages['node_modules/onnxruntime-node'],
    'Remove this line from package-lock.json, or an older npm runs the script',
  ).not.toHaveProperty('hasInstallScript');
});

test('every other install script is approved or denied', () => {
  const scripted = Object.keys(packages)
    .filter((path) => path && packages[path].hasInstallScript)
    .map((path) => path.split('node_modules/').at(-1));
  expect(Object.keys(allowScripts)).toEqual(expect.arrayContaining(scripted));
});
