import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { jsonLines, runSheaf, spawnSheaf, variablesFor } from '../support/command.js';
import { examplesIn } from '../support/examples.js';
import { scratchFolder } from '../support/scratch.js';
import { startService } from '../support/service.js';

const [errors, plugin, command, config, pluginTest, matcher, byIncident, withOptions, byTicket] =
  examplesIn('docs/reference/plugins.md');

test('the first plugin works in the command and in a server', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'errors.jsonl'), errors);
  writeFileSync(join(cwd, 'by-code.ts'), plugin);
  const countGroups = async (args) => {
    const { stdout } = await runSheaf([...args, '--format', 'jsonl'], { cwd });
    return new Set(jsonLines(stdout).map(({ group }) => group)).size;
  };
  expect(await countGroups(['group', 'errors.jsonl'])).toBe(3);
  expect(await countGroups(command.trim().split(' ').slice(1))).toBe(2);

  writeFileSync(join(cwd, 'sheaf.config.json'), config);
  const sheaf = await spawnSheaf({ cwd, env: variablesFor({ dataDir: scratchFolder() }) });
  await sheaf.report(jsonLines(errors));
  expect(await sheaf.groups()).toContainEqual({ title: 'Error PAY-1', count: 2 });
});

test('a server lists the options of a plugin that has them', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'by-code.ts'), withOptions);
  writeFileSync(join(cwd, 'sheaf.config.json'), config);
  const sheaf = await spawnSheaf({ cwd, env: variablesFor({ dataDir: scratchFolder() }) });
  expect(JSON.stringify(await sheaf.query('{ projects { plugins { optionsSchema } } }'))).toContain(
    '"default":"code"',
  );
});

test('the matcher joins messages with the same words', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'any-order.mjs'), matcher);
  const input = '{"message": "basket empty"}\n{"message": "empty basket"}';
  const args = ['compare', '--plugin', 'any-order.mjs'];
  expect((await runSheaf(args, { cwd, input })).stdout).toContain(
    'any-order scores them 1.00 and joins',
  );
});

test('the matcher that reads values joins the errors of one incident in one release', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'by-incident.ts'), byIncident);
  const input = [
    { message: 'The basket is empty', release: '1', tags: { outage: 'I-1' } },
    { message: 'No route to the bank', release: '1', tags: { outage: 'I-1' } },
    { message: 'Mail was refused', release: '2', tags: { outage: 'I-1' } },
    { message: 'Disk full', release: '1' },
    { message: 'Nobody is signed in', release: '1' },
  ].map((error) => JSON.stringify(error));
  const flags = ['--plugin', 'by-incident.ts', '--option', 'by-incident.tag=outage'];
  const run = async (args, lines) =>
    (await runSheaf([...args, ...flags], { cwd, input: lines.join('\n') })).stdout;
  const groups = jsonLines(await run(['group', '--format', 'jsonl'], input)).map(
    ({ group }) => group,
  );
  expect(groups.map((group) => groups.indexOf(group))).toEqual([0, 0, 2, 3, 4]);
  for (const name of ['compare', 'explain'])
    expect(await run([name], input.slice(0, 2))).toContain('Both began in incident I-1.');
});

test('the plugin that asks a tracker proposes the groups of one ticket', async () => {
  const TICKETS_URL = await startService((body) => (body.includes('Mail') ? '' : 'OPS-7'));
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'by-ticket.mjs'), byTicket);
  writeFileSync(join(cwd, 'sheaf.config.json'), '{ "plugins": ["./by-ticket.mjs"] }');
  const env = { ...variablesFor({ dataDir: scratchFolder() }), TICKETS_URL };
  const sheaf = await spawnSheaf({ cwd, env });
  await sheaf.report(['Slow', 'Mail bounced', 'No basket'].map((message) => ({ message })));
  await eventually(async () =>
    expect(await sheaf.query('{ clusters(project: "default") { size reasons { text } } }')).toEqual(
      {
        clusters: [{ size: 2, reasons: [{ text: 'Both are covered by OPS-7.' }] }],
      },
    ),
  );
});

test("the scaffold installs, compiles and passes its test, and then the guide's", async () => {
  const cwd = join(scratchFolder(), 'By code');
  expect((await runSheaf(['plugin', 'init', cwd])).stdout).toContain('The plugin by-code is in');
  const env = {
    PATH: `${resolve('node_modules/.bin')}:${process.env.PATH}`,
    HOME: scratchFolder(),
  };
  const npm = (...args) => promisify(execFile)('npm', [...args, '--offline'], { cwd, env });

  // The compiler and Node's types come from this checkout, in place of the registry.
  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  const { sheaf, ...fromRegistry } = manifest.devDependencies;
  expect(Object.keys(fromRegistry)).toEqual(['typescript', '@types/node']);
  writeFileSync(
    join(cwd, 'package.json'),
    JSON.stringify({ ...manifest, devDependencies: { sheaf } }),
  );
  await npm('install');
  mkdirSync(join(cwd, 'node_modules/@types'));
  symlinkSync(resolve('node_modules/@types/node'), join(cwd, 'node_modules/@types/node'));

  expect((await npm('test')).stdout).toMatch(/pass 2\b/);
  writeFileSync(join(cwd, 'src/index.ts'), plugin);
  writeFileSync(join(cwd, 'src/with-options.ts'), withOptions);
  writeFileSync(join(cwd, 'src/by-incident.ts'), byIncident);
  writeFileSync(join(cwd, 'src/index.test.ts'), pluginTest);
  expect((await npm('test')).stdout).toMatch(/pass 1\b/);
  const built = await runSheaf(['group', '--plugin', cwd], { input: errors });
  expect(built.stdout, built.stderr).toContain('Error PAY-1');
});

test('the scaffold writes nothing where one of its files is', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'package.json'), 'mine');
  const { code, stderr } = await runSheaf(['plugin', 'init', '.'], { cwd });
  expect([code, readdirSync(cwd)]).toEqual([1, ['package.json']]);
  expect(stderr).toContain('it has package.json already');
});
