import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startCluster } from '../support/postgresql-cluster.js';
import { inParallel, withSheaf } from './harness.js';
import { errorOf } from './workload.js';

const OCCURRENCES = 200_000;
const BATCH = 500;
const PRINT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.resourceUsage())))';

async function measure(...args) {
  const started = performance.now();
  const command = ['--import', PRINT_USAGE, 'dist/server/cli/main.js', ...args];
  const { stdout } = await promisify(execFile)(process.execPath, command, { env: {} });
  const usage = JSON.parse(stdout.trim().split('\n').at(-1));
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const busy = ((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(1);
  return `${seconds} s, ${busy} s of CPU, at most ${Math.round(usage.maxRSS / 1024)} MB`;
}

function fill(sheaf) {
  return inParallel(2, OCCURRENCES / BATCH, (batch) =>
    sheaf.report(
      Array.from({ length: BATCH }, (_, index) => ({
        ...errorOf(index % 100, batch * BATCH + index),
        userId: `user-${(batch * BATCH + index) % 1009}`,
        tags: { region: `region-${index % 7}` },
      })),
    ),
  );
}

export async function run() {
  const scratch = mkdtempSync(join(tmpdir(), 'sheaf-bench-'));
  const [file, dataDir] = [join(scratch, 'backup'), join(scratch, 'data')];
  const cluster = await startCluster();
  const url = `${cluster.url}/postgres`;
  try {
    const backup = await withSheaf(async (sheaf) => {
      await fill(sheaf);
      return measure('backup', file, '--data-dir', sheaf.folder);
    });
    return {
      occurrences: OCCURRENCES,
      'the backup, MB': Math.round(statSync(file).size / 1e6),
      'back up SQLite': backup,
      'restore to SQLite': await measure('restore', file, '--data-dir', dataDir),
      'copy to PostgreSQL': await measure('copy', url, '--data-dir', dataDir),
      'back up PostgreSQL': await measure('backup', file, '--force', '--database-url', url),
    };
  } finally {
    cluster.stop();
    rmSync(scratch, { recursive: true });
  }
}
