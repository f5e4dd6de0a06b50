import { expect, test } from 'vitest';
import { startSheaf } from '../support/server.js';

const REPORT = 'reportErrors(project: "default", errors: $errors) { groupId }';
const operation = (fields) => `mutation ($errors: [ErrorInput!]!) { ${fields} }`;

test('a batch that goes past the executor is taken or refused as one that goes through it', async () => {
  const sheaf = await startSheaf();
  const odd = [
    ...[null, 7, 'text', ['text'], [null], {}].flatMap((value) =>
      ['type', 'fingerprint', 'frames', 'causes', 'tags', 'timestamp', 'nonsense'].map((name) => ({
        [name]: value,
      })),
    ),
    { frames: [{ line: 1.5 }] },
    { frames: [{ line: 2 ** 31 }] },
    { frames: [{ function: 'f', source: { before: [] } }] },
    { frames: [{ function: 'f', source: { line: null } }] },
    { causes: [{ type: 'Inner', relation: 'SUPPRESSED' }] },
  ];
  for (const errors of [
    [null],
    { message: 'a' },
    ...odd.map((more) => [{ message: 'a', ...more }]),
  ]) {
    const direct = await sheaf.send(operation(REPORT), { errors });
    const coerced = await sheaf.send(operation(`${REPORT} __typename`), { errors });
    expect([direct.data?.reportErrors, direct.errors], JSON.stringify(errors)).toEqual([
      coerced.data?.reportErrors,
      coerced.errors,
    ]);
  }
});
