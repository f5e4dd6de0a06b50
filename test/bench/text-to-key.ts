import { hash } from 'node:crypto';
import { builtInPlugins } from '../../plugins/index.js';
import { cleanError } from '../../server/event/clean-error.js';
import { Cascade } from '../../server/grouping/cascade.js';
import { parseError } from '../../server/stacks/parse-error.js';
import { errorOf } from './workload.js';

const ERRORS = 50_000;

/** The best of three rounds, by processor time. */
export function ratePerCore(inputs, work) {
  const rates = [1, 2, 3].map(() => {
    const before = process.cpuUsage();
    for (const input of inputs) work(input);
    const { user, system } = process.cpuUsage(before);
    return inputs.length / ((user + system) / 1e6);
  });
  return Math.round(Math.max(...rates));
}

/** The least that could be called grouping: digits masked, and five frames hashed. */
function baseline({ stack }) {
  return hash('sha256', stack.replace(/\d+/g, '').split('\n', 6).join('\n'));
}

export function run() {
  // Through JSON, so that the strings are as a request would give them.
  const inputs = JSON.parse(
    JSON.stringify(Array.from({ length: ERRORS }, (_, serial) => errorOf(serial % 1000, serial))),
  );
  const cascade = new Cascade(builtInPlugins(), {});
  const now = new Date();
  return {
    'baseline, errors a second': ratePerCore(inputs, baseline),
    'Sheaf, errors a second': ratePerCore(inputs, (input) =>
      cascade.keyOf(parseError(cleanError(input, now, 'error'))),
    ),
  };
}
