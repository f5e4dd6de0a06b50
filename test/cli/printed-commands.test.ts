// Sheaf is on no registry, and npm has a stranger's package of its name.
import { exec, execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { hasChromium } from '../support/browser.js';
import { spawnSheaf } from '../support/command.js';
import { openDashboard } from '../support/dashboard.js';
import { scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { functionsOf, mapOf, thrownIn } from '../support/source-maps.js';

const FETCHES_BY_NAME =
  /\b(?:npx|bunx|npm (?:exec|x|i|install)|(?:pnpm|yarn) (?:dlx|add)) (?:-\S* )*(?:sheaf|faro-cli)(?![\w.-]*\.tgz)/;

async function inShell(line, env = {}, cwd = scratchFolder()) {
  return (await promisify(exec)(line, { cwd, env: { PATH: process.env.PATH, ...env } })).stdout;
}

test('nothing tells a package manager to fetch it by name', () => {
  const files = execFileSync('git', ['ls-files', '*.md', '*.ts', '*.tsx', '*.sh', 'Dockerfile'], {
    encoding: 'utf8',
  })
    .trim()
    .split('\n');
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => FETCHES_BY_NAME.test(readFileSync(file, 'utf8')))).toEqual([]);
});

test("the server's greeting works in any folder", async () => {
  const sheaf = await spawnSheaf({
    args: ['--data-dir', "kim's data", '--embedding-model', 'off'],
  });
  const after = (heading) => sheaf.output.stdout.split(`${heading}:\n`)[1].split('\n')[0];
  const token = (await inShell(after('Issue another token'))).trim();
  expect(await inShell(`${after('Fill it with sample errors')} --count 5`)).toContain('Reported 5');
  expect(await sheaf.as(token).groups()).not.toEqual([]);
});

test.runIf(hasChromium)("the dashboard's commands work in an application's folder", async () => {
  const sheaf = await startSheaf();
  const { page } = await openDashboard(sheaf);
  const command = (name) =>
    page.getByRole('group', { name, exact: true }).locator('pre').textContent();
  expect(await inShell(`${await command('Demo command')} --count 5`)).toContain('Reported 5');

  await page
    .getByRole('navigation', { name: 'Sections' })
    .getByRole('link', { name: 'Project' })
    .click();
  const SHEAF_TOKEN = (await sheaf.createToken('WRITE', 'default')).secret;
  for (const [name, file] of [
    ['Upload command', 'pay'],
    ['Upload with curl', 'refund'],
  ]) {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'dist/js'), { recursive: true });
    writeFileSync(join(folder, `dist/js/${file}.js`), '');
    writeFileSync(join(folder, `dist/js/${file}.js.map`), mapOf([file]));
    await inShell(await command(name), { SHEAF_TOKEN }, folder);
    const [report] = await sheaf.report([thrownIn(`js/${file}.js`, [0], { release: '2.4.0' })]);
    expect(await functionsOf(sheaf, report)).toEqual([file]);
  }
});
