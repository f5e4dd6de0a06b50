import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { embeddedText, readFaults } from '../../training/faults.js';
import { evaluationFaults, trainingFaults, validationSplit } from '../../training/splits.js';
import { stemsOf } from '../../training/words.js';

/** Words that would show an evaluation family's subject in training, under whatever heading. */
const SUBJECTS = `smtp mailbox inbox dkim spam subtitle playback mp4 tensor gpu cuda gradient pod
  container broker topic consumer partition latitude polygon gps geocode printer toner paper scanner
  bluetooth usb firmware sensor hotel flight passenger passport shard analyzer shader texture mesh
  worksheet workbook pdf calendar attendee appointment employee payroll salary wallet gas ethereum
  sms voicemail microphone camera patient prescription subnet playbook student course exam quiz
  lobby player game vehicle charger parking`;

const evaluation = evaluationFaults();
const training = [
  ...trainingFaults(),
  ...['written/complaints', 'written/terms'].flatMap(readFaults),
];
const wordingsOf = (faults) => faults.flatMap(({ wordings }) => wordings);
const familiesOf = (faults) => faults.map(({ family }) => family);
const shared = (some, others) => [...new Set(some)].filter((item) => others.includes(item));
const stemmed = (wording) => stemsOf(embeddedText(wording)).join(' ');

test('the evaluation set has 300 distinct faults, each in several wordings', () => {
  const texts = wordingsOf(evaluation).map(stemmed);
  expect(evaluation.length).toBeGreaterThanOrEqual(300);
  expect(evaluation.filter(({ wordings }) => wordings.length < 2)).toEqual([]);
  expect(new Set(texts).size).toBe(texts.length);
});

test('the evaluation set is the one that was fixed before training', () => {
  const digest = createHash('sha256').update(wordingsOf(evaluation).join('\n')).digest('hex');
  expect(digest).toBe('ed395355706da70b9a505fdfcaf54627a4dbf49265dd81d21c1e25ff447ccd13');
});

test('training has no family or wording of the evaluation set', () => {
  expect(shared(familiesOf(evaluation), familiesOf(training))).toEqual([]);
  expect(shared(wordingsOf(evaluation).map(stemmed), wordingsOf(training).map(stemmed))).toEqual(
    [],
  );
});

test('training names no library or subject of the evaluation set', () => {
  const libraries = evaluation.flatMap((fault) => fault.libraries);
  const text = training.flatMap((fault) => [...fault.libraries, ...fault.wordings]).join(' ');
  const words = ` ${stemsOf(text).join(' ')} `;
  const named = [...new Set(libraries), ...SUBJECTS.split(/\s+/)].filter((name) =>
    words.includes(` ${stemsOf(name).join(' ')} `),
  );
  expect(named).toEqual([]);
});

test('validation sets whole training families aside', () => {
  const split = validationSplit();
  expect(split.validation.length).toBeGreaterThan(100);
  expect(shared(familiesOf(split.validation), familiesOf(split.training))).toEqual([]);
});
