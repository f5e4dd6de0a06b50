import { existsSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Whether an outside program or data set is there. If not, its tests skip, except in CI. */
export function isAvailable(what, found) {
  if (found) return true;
  if (process.env.CI) throw new Error(`${what} is missing, and CI must run every test.`);
  console.warn(`Skipping the tests that need ${what}.`);
  return false;
}

export function findProgram(name, extraFolders = []) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...extraFolders];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** Where files cost least: in memory, if there is a place with ample room, as a container may lack. */
export function findFastFolder() {
  const { bavail = 0, bsize = 0 } = existsSync('/dev/shm') ? statfsSync('/dev/shm') : {};
  return bavail * bsize > 2 ** 32 ? '/dev/shm' : tmpdir();
}

/** The shell has no windows to draw, and opens a page with much less work. */
export const chromiumPath =
  findProgram('chromium-headless-shell') ?? findProgram('chromium') ?? findProgram('google-chrome');

/** The folder of public data sets that docs/figures/accuracy.md describes, if it is there. */
export function findData() {
  const folder = process.env.SHEAF_TEST_DATA;
  return isAvailable('the data in SHEAF_TEST_DATA', folder && existsSync(folder))
    ? folder
    : undefined;
}
