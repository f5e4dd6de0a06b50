import { test } from 'node:test';
import { testGrouping } from 'sheaf/testing';
import plugin from './index.js';

const { assertTogether, assertApart } = testGrouping(plugin);

await test('one code is one group, whatever the message', () => {
  assertTogether(
    { message: 'The card was declined', tags: { errorCode: 'PAY-1' } },
    { message: 'Die Karte wurde abgelehnt', tags: { errorCode: 'PAY-1' } },
  );
});

await test('two codes are two groups', () => {
  assertApart(
    { message: 'Payment failed', tags: { errorCode: 'PAY-1' } },
    { message: 'Payment failed', tags: { errorCode: 'PAY-2' } },
  );
});
