// Each program meets each of its bugs twice, and reports through its language's real SDK.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADMIN_TOKEN } from '../support/client.js';
import { runSheaf } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';
import { startForSdks } from '../support/sdks.js';
import { finishJobs } from '../support/triage.js';
import { GO_SHOP, hasGo, hasPython, hasRust, PYTHON, run, RUST_SHOP, sourceOf } from './clients.js';

test.runIf(hasPython)('Python and Flask', async () => {
  const sheaf = await startForSdks();
  const crash = await run(PYTHON, [sourceOf('python/sentry_shop.py')], {
    SENTRY_DSN: sheaf.dsn,
  }).catch(String);
  expect(crash).toContain('the shop has closed');
  expect(await sheaf.bugs()).toMatchInlineSnapshot(`
    [
      "1 RuntimeError: the shop has closed in <module> (sentry_shop.py)",
      "2 %s cannot pay",
      "2 ExceptionGroup: restocking failed in restock (sentry_shop.py)",
      "2 IndexError: list index out of range in <module> (sentry_shop.py)",
      "2 Jammed: the till is stuck in charge (sentry_shop.py)",
      "2 json.decoder.JSONDecodeError: Expecting property name enclosed in double quotes: line <number> column <number> (char <number>) in load_prices (sentry_shop.py)",
      "2 json.decoder.JSONDecodeError: Expecting property name enclosed in double quotes: line <number> column <number> (char <number>) in load_stock (sentry_shop.py)",
      "2 ZeroDivisionError: division by zero in order (sentry_shop.py)",
      "4 KeyError: 'amount' in price (sentry_shop.py)",
    ]
  `);
  // Flask also logs what its integration has captured, and the SDK drops that repeat.
  expect(await sheaf.dropped()).toEqual({ CLIENT_FILTERED: 2 });

  const stored = await sheaf.stored();
  const { frames } = stored.find((error) => error.frames[1]?.variables?.sku === "'sku-2'");
  expect(frames.map(({ variables }) => variables)).toMatchObject([
    { item: { sku: "'sku-2'", api_key: '[scrubbed]' } },
    { password: '[scrubbed]' },
    { arguments: ["'sku-2'", "'[scrubbed]'"] },
  ]);
  expect(JSON.stringify(stored)).not.toContain('hunter2');
});

test.runIf(hasPython)('OpenTelemetry for Python, in batches and a span at a time', async () => {
  const sheaf = await startForSdks();
  for (const processor of ['batch', 'simple'])
    await run(PYTHON, [sourceOf('python/otel_shop.py'), processor], {
      OTEL_EXPORTER_OTLP_ENDPOINT: sheaf.otlpUrl,
    });
  expect(await sheaf.bugs()).toEqual([
    '2 KeyError: amount in <module> (otel_shop.py)',
    '2 The stock is gone',
    '4 LookupError: no stock of <number> in reserve (otel_shop.py)',
    '4 ZeroDivisionError: division by zero in ratings (otel_shop.py)',
  ]);
  expect(
    (await sheaf.stored()).findLast(({ message }) => message === 'no stock of 2'),
  ).toMatchObject({
    url: 'http://localhost/orders/2?coupon=spring',
    metadata: { wholeStack: expect.stringContaining('in checkout') },
  });
});

test.runIf(hasGo)('Go', async () => {
  const sheaf = await startForSdks();
  await run(GO_SHOP, [], { SENTRY_DSN: sheaf.dsn });
  expect(await sheaf.bugs()).toMatchInlineSnapshot(`
    [
      "2 *fmt.wrapError: loading prices: open no-such-prices.json: no such file or directory in main.loadPrices (main.go)",
      "2 panic: not possible in main.refund (main.go)",
      "2 panic: not possible in main.reserve (main.go)",
      "2 runtime.errorString: runtime error: invalid memory address or nil pointer dereference in main.price (main.go)",
      "2 shelf <number> is empty",
    ]
  `);
});

test.runIf(hasRust)('Rust', async () => {
  const sheaf = await startForSdks();
  await run(RUST_SHOP, [], { SENTRY_DSN: sheaf.dsn });
  expect(await sheaf.bugs()).toMatchInlineSnapshot(`
    [
      "2 panic: called \`Option::unwrap()\` on a \`None\` value in refund",
      "2 panic: called \`Option::unwrap()\` on a \`None\` value in reserve",
      "2 panic: index out of bounds: the len is <number> but the index is <number> in price",
      "2 ParseIntError: invalid digit found in string",
      "2 shelf <number> is empty",
    ]
  `);
});

test.runIf(hasRust)('a stripped Rust program, whose symbols come later', async () => {
  const sheaf = await startForSdks();
  const stripped = join(scratchFolder(), 'shop');
  await run('strip', ['-o', stripped, RUST_SHOP]);
  // Each run has other load addresses.
  for (const _ of [1, 2]) await run(stripped, [], { SENTRY_DSN: sheaf.dsn });
  // Offsets differ with the compiler and the crates' versions.
  const bugs = (await sheaf.bugs()).map((bug) => bug.replace(/\+0x[\da-f]+$/, '+OFFSET'));
  expect(bugs).toMatchInlineSnapshot(`
    [
      "4 panic: called \`Option::unwrap()\` on a \`None\` value in shop+OFFSET",
      "4 panic: called \`Option::unwrap()\` on a \`None\` value in shop+OFFSET",
      "4 panic: index out of bounds: the len is <number> but the index is <number> in shop+OFFSET",
      "4 ParseIntError: invalid digit found in string",
      "4 shelf <number> is empty",
    ]
  `);
  const missing = async () =>
    (await sheaf.groups('missingArtifacts { file }')).flatMap((group) => group.missingArtifacts);
  expect(await missing()).toContainEqual({ file: stripped });

  const upload = await runSheaf(['upload', RUST_SHOP, '--url', sheaf.url, '--token', ADMIN_TOKEN]);
  expect(upload).toMatchObject({ code: 0 });
  await finishJobs(sheaf);
  await run(stripped, [], { SENTRY_DSN: sheaf.dsn });
  expect(await sheaf.bugs()).toMatchInlineSnapshot(`
    [
      "6 panic: called \`Option::unwrap()\` on a \`None\` value in shop::refund (shop)",
      "6 panic: called \`Option::unwrap()\` on a \`None\` value in shop::reserve (shop)",
      "6 panic: index out of bounds: the len is <number> but the index is <number> in shop::price (shop)",
      "6 ParseIntError: invalid digit found in string",
      "6 shelf <number> is empty",
    ]
  `);
  expect(await missing()).not.toContainEqual({ file: stripped });
});
