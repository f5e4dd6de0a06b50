import { fileURLToPath } from 'node:url';
import { readFaults, type Fault } from './faults.js';

export const SHIPPED_MODEL = fileURLToPath(new URL('../plugins/embedding/model', import.meta.url));

export const trainingFaults = (): Fault[] =>
  ['written/faults', 'provoked/faults'].flatMap(readFaults);

export const evaluationFaults = (): Fault[] => readFaults('evaluation/faults');

/** Sets every third written family aside, for tuning without a look at the evaluation set. */
export function validationSplit(): { training: Fault[]; validation: Fault[] } {
  const written = new Set(readFaults('written/faults').map(({ family }) => family));
  const aside = new Set([...written].filter((_, place) => place % 3 === 2));
  const faults = trainingFaults();
  return {
    training: faults.filter(({ family }) => !aside.has(family)),
    validation: faults.filter(({ family }) => aside.has(family)),
  };
}
