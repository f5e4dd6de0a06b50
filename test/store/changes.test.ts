import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeChanges } from '../../server/store/projects/change-text.js';
import { decodeChanges } from '../../server/store/projects/changes.js';
import { times } from '../support/errors.js';

const id = fc.integer({ min: 1, max: 5 });
const change = fc.oneof(
  fc.tuple(fc.constantFrom('groupCreated', 'occurrenceAdded'), id),
  fc.tuple(fc.constant('groupCreated'), id, fc.constant('rearranged')),
  fc.tuple(fc.constant('groupUpdated'), id, fc.constantFrom('OPEN', 'MUTED')),
);

test('changes keep their places, in runs and as format 1 wrote them', () => {
  fc.assert(
    fc.property(fc.array(change, { maxLength: 30, size: 'max' }), (changes) => {
      expect(decodeChanges(encodeChanges(changes))).toEqual(changes);
      expect(decodeChanges(JSON.stringify(changes))).toEqual(changes);
    }),
    { seed: 1 },
  );
});

test('a batch of occurrences takes the room of two ids', () => {
  const batch = times(1000, (index) => ['occurrenceAdded', 5001 + index]);
  expect(encodeChanges(batch)).toBe('[["occurrenceAdded",[[5001,6000]]]]');
});
