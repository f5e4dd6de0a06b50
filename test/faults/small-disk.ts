import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SIZE = 48 * 2 ** 20;

/** A folder on a disk of its own that can be filled, or nothing where this user may not mount one. */
export function mountSmallDisk(onEnd) {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-disk-'));
  const isMounted =
    spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${SIZE}`, 'tmpfs', folder]).status === 0;
  onEnd(() => {
    if (isMounted) execFileSync('umount', ['--lazy', folder]);
    rmSync(folder, { recursive: true });
  });
  const ballast = join(folder, 'ballast');
  const fill = () => {
    try {
      writeFileSync(ballast, Buffer.alloc(SIZE));
    } catch (error) {
      if (error.code !== 'ENOSPC') throw error;
    }
  };
  return isMounted ? { folder, fill, free: () => rmSync(ballast) } : undefined;
}

/** Lets a process write no file past this size, as a quota would. */
export function limitFileSize(pid, bytes) {
  execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
}
