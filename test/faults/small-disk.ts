import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { findProgram, isAvailable } from '../support/outside.js';

const SIZE = 48 * 2 ** 20;

/** A folder on a disk of its own that can be filled. It skips the test where this user may not mount one. */
export function smallDisk(skip) {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-disk-'));
  const isMounted =
    spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${SIZE}`, 'tmpfs', folder]).status === 0;
  onTestFinished(() => {
    if (isMounted) execFileSync('umount', ['--lazy', folder]);
    rmSync(folder, { recursive: true });
  });
  skip(!isAvailable('permission to mount a tmpfs', isMounted));
  const ballast = join(folder, 'ballast');
  const fill = () => {
    try {
      appendFileSync(ballast, Buffer.alloc(SIZE));
    } catch (error) {
      if (error.code !== 'ENOSPC') throw error;
    }
  };
  return { folder, fill, free: () => rmSync(ballast) };
}

export const hasPrlimit = isAvailable('prlimit', findProgram('prlimit'));

/** Lets a process write no file past this size, as a quota would. */
export function limitFileSize(pid, bytes) {
  execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
}
