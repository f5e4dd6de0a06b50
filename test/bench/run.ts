// npm run bench [NAME...]
import { register } from 'node:module';
import { cpus } from 'node:os';

const BENCHMARKS = [
  'intake',
  'new-groups',
  'reads',
  'growth',
  'subscribers',
  'watched-intake',
  'costly-requests',
  'memory',
  'retention',
  'transfer',
  'text-to-key',
  'merge',
  'upgrade',
  'format-upgrade',
  'rules',
  'registered-plugin',
  'vector-index',
  'search-groups',
  'models',
  'minidump',
];

const names = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const unknown = names.find((name) => !BENCHMARKS.includes(name));
if (unknown)
  throw new Error(`There is no benchmark ${unknown}. Choose from ${BENCHMARKS.join(', ')}.`);

register('./resolve-built.js', import.meta.url);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of names) {
  console.log(`\n${name}`);
  const { run } = await import(`./${name}.js`);
  for (const [measure, figure] of Object.entries(await run()))
    console.log(`  ${measure}: ${String(figure)}`);
}
