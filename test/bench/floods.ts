// Errors that are each a new bug. A flood gives the same error for the same number.
import { errorOf, framesOf } from './workload.js';

const WORDS = `account basket cache catalog channel checkout client config coupon cursor device
  export gateway image index invoice ledger locale lookup message order parcel payload policy price
  profile queue quota record refund report review route schema search session socket stock storage
  stream table task template token upload wallet webhook worker blocked broken busy denied empty
  expired invalid locked missing refused rejected stale stuck unknown wrong lost`.split(/\s+/);
const SYLLABLES = 'ba do fi gu ka le mo nu pa re si to va wi xo zu'.split(' ');
const PREFIX =
  'The nightly reconciliation of the warehouse ledger was abandoned because the upstream supplier feed held an entry that the importer could not place under';

/** Gives a function that picks from a list, by a sequence that the number decides. */
function pickerFor(number) {
  let state = Math.imul(number + 1, 0x9e3779b1);
  return (list) => {
    state = Math.imul(state ^ (state >>> 15), 0x85ebca6b) + 0x6d2b79f5;
    return list[(state >>> 8) % list.length];
  };
}

const several = (length, make) => Array.from({ length }, make);

export const FLOODS = {
  // One message and ten shared frames. A hundred helpers fail, each for ever-new callers.
  stacks(number) {
    const [helper] = framesOf(number % 100);
    const frames = [helper, framesOf(number + 100)[0], ...framesOf(0).slice(2)];
    const lines = frames.map((frame) => `    at ${frame.function} (${frame.file}:${frame.line}:9)`);
    return { stack: ['TypeError: The record has no owner', ...lines].join('\n') };
  },
  vocabulary(number) {
    const pick = pickerFor(number);
    return { message: several(8, () => pick(WORDS)).join(' ') };
  },
  prefix(number) {
    const pick = pickerFor(number);
    const words = several(4, () => several(4, () => pick(SYLLABLES)).join(''));
    return { type: 'ImportError', message: `${PREFIX} ${words.join(', then ')}` };
  },
  fingerprints: (number) => ({ ...errorOf(number % 100, number), fingerprint: [`job-${number}`] }),
};
