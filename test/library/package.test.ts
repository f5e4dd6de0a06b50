import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../server/lib/package-root.js';
import { consumerOf } from '../support/consumer.js';

test('the export loads no server, database or model, and its process ends by itself', async () => {
  const node = consumerOf({
    'main.js': `
      import { Session } from 'node:inspector';
      import { createGrouper } from 'sheaf/grouper';
      const grouper = await createGrouper({
        rules: 'error.type:Timeout -> timeouts',
        plugins: [{ name: 'mine', version: 1, key: () => null }],
      });
      const { title } = await grouper.add(new RangeError('The shelf is full'));
      // A debugger is told of every script that was ever compiled, CommonJS or not.
      const scripts = [];
      const session = new Session();
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => scripts.push(params.url));
      session.post('Debugger.enable');
      session.disconnect();
      console.log(JSON.stringify({ title, scripts }));`,
  });
  const { code, stdout, stderr } = await node('main.js');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const { title, scripts } = JSON.parse(stdout);
  const named = (pattern): string[] => [
    ...new Set(scripts.flatMap((url) => pattern.exec(url)?.[1] ?? [])),
  ];
  expect(title).toBe('RangeError: The shelf is full');
  expect(named(/.*node_modules\/([^/]+)/).sort()).toEqual([
    'jsonc-parser',
    'lru-cache',
    're2js',
    'zod',
  ]);
  expect(named(/dist\/server\/([^/]+)/).sort()).toEqual([
    'engine',
    'grouper.js',
    'lib',
    'plugin.js',
    'projects',
  ]);
  expect(named(/(sandbox|registered|encoder\/child|^node:(?:sqlite|http)$)/)).toEqual([]);
});

test("its types resolve in a consumer's TypeScript, and catch mistakes", async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2023',
    types: [],
  };
  const node = consumerOf({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'right.ts': `
      import { createGrouper, type ErrorInput, type Group, type Grouped } from 'sheaf/grouper';
      import { definePlugin, z } from 'sheaf/plugin';
      const plugin = definePlugin({
        name: 'by-tag',
        version: 1,
        options: z.strictObject({ tag: z.string() }),
        key: (error, { options }) => ({ parts: [error.tags[options.tag] ?? ''] }),
      });
      const grouper = await createGrouper({
        rules: ['a:b -> c', { text: 'x', format: 'trackjs-message' }, { pattern: /a/, mergeInto: 'a' }],
        plugins: [plugin],
        settings: { separateEnvironments: false },
      });
      const input: ErrorInput = { message: 'x', tags: { a: 'b' } };
      const added: Grouped[] = [
        await grouper.add(input),
        await grouper.add(new Error('x'), { environment: 'ci' }),
        await grouper.add({ name: 'Error', message: 'x', cause: { message: 'y' } }),
        await grouper.add('Error: x'),
      ];
      export const scores = new Map<string, number | undefined>(
        added.map(({ group, explanation }) => [group, explanation.match?.score]),
      );
      try { JSON.parse('{'); } catch (caught) { await grouper.add(caught); }
      export const groups: Group[] = grouper.groups();`,
    'wrong.ts': `import { createGrouper } from 'sheaf/grouper';
      const grouper = await createGrouper({ plugin: [] });
      await grouper.add(404);
      export const group: number = (await grouper.add('x')).group;`,
    'values.ts': `import { definePlugin, type Plugin } from 'sheaf/plugin';
      const matcherReads = { tags: ['incident'], metadata: ['a.b'] } as const;
      export const plugins: Plugin[] = [
        definePlugin({ name: 'a', version: 1, matcherReads, matcher: () => ({
          add: ({ values }) => [values.tags.incident?.length, values.metadata['a.b']?.length],
          match: ({ values }) => void values.tags.incidnet,
        }) }),
        definePlugin({ name: 'b', version: 1, matcher: () => ({
          add: ({ values }) => values.release,
          match: () => null,
        }) }),
      ];`,
  });
  const { stdout } = await node(join(PACKAGE_ROOT, 'node_modules/typescript/bin/tsc'));
  expect(stdout.match(/^\S+\(\d+(?=,)/gm), stdout).toEqual([
    'values.ts(6',
    'values.ts(9',
    'wrong.ts(2',
    'wrong.ts(3',
    'wrong.ts(4',
  ]);
});
