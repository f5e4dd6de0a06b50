import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../server/lib/package-root.js';
import { scratchFolder } from './scratch.js';

/** Makes a package of these files that has Sheaf installed. Gives a function that runs Node there. */
export function consumerOf(files) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(PACKAGE_ROOT, join(cwd, 'node_modules/sheaf'));
  for (const [name, text] of Object.entries({ 'package.json': '{"type":"module"}', ...files }))
    writeFileSync(join(cwd, name), text);
  const options = { cwd, env: { PATH: process.env.PATH }, timeout: 150_000 };
  return (...args) =>
    new Promise((resolve) => {
      execFile(process.execPath, args, options, (failure, stdout, stderr) =>
        resolve({ code: failure ? (failure.code ?? failure.signal) : 0, stdout, stderr }),
      );
    });
}
