import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { EncoderProcess } from '../../../plugins/embedding/encoder/process.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { downloadModel, type Download } from './hub.js';
import { modelsFolder, pulledFolder } from './model-folder.js';

const SCRATCH = '.pull-';
/** Longer than `fetch` waits for a silent hub, and than a model is given to run. */
const ABANDONED_MS = 15 * 60_000;

export interface Pull extends Download {
  /** Otherwise a model of that name stays, since another server may be using it by now. */
  replaces: boolean;
}

/** Puts a model in the data folder. It gets its name only once it is whole and has run. */
export async function pullModel(dataDir: string, pull: Pull): Promise<void> {
  try {
    await mkdir(modelsFolder(dataDir), { recursive: true, mode: 0o700 });
    await removeAbandonedPulls(dataDir);
    const scratch = await mkdtemp(join(modelsFolder(dataDir), SCRATCH));
    await install(scratch, pulledFolder(dataDir, pull.name), pull).finally(() =>
      rm(scratch, { recursive: true, force: true }),
    );
  } catch (error) {
    // fetch says only that it failed, and keeps the reason in the cause.
    const cause = error instanceof TypeError && error.cause ? error.cause : error;
    throw new Refusal(
      'UNAVAILABLE',
      `Cannot pull ${pull.name} from ${pull.hub}: ${messageOf(cause)}`,
    );
  }
}

/** Clears up after pulls whose process was killed. */
export async function removeAbandonedPulls(dataDir: string): Promise<void> {
  const models = modelsFolder(dataDir);
  const names = existsSync(models) ? await readdir(models) : [];
  for (const name of names.filter((one) => one.startsWith(SCRATCH))) {
    const scratch = join(models, name);
    // A pull that is alive may move or remove its files at any moment.
    const writtenAt = await lastWriteIn(scratch).catch(() => Date.now());
    if (Date.now() - writtenAt > ABANDONED_MS) await rm(scratch, { recursive: true, force: true });
  }
}

async function lastWriteIn(folder: string): Promise<number> {
  const paths = ['.', ...(await readdir(folder, { recursive: true }))];
  const entries = await Promise.all(paths.map((path) => stat(join(folder, path))));
  return Math.max(...entries.map(({ mtimeMs }) => mtimeMs));
}

async function install(scratch: string, target: string, pull: Pull): Promise<void> {
  const fresh = join(scratch, 'new');
  await downloadModel(pull, fresh);
  await runOnce(fresh, pull.signal);
  await mkdir(dirname(target), { recursive: true });
  if (pull.replaces && existsSync(target)) await rename(target, join(scratch, 'old'));
  await rename(fresh, target).catch((error: unknown) => {
    if (pull.replaces || !existsSync(target)) throw error;
  });
}

async function runOnce(folder: string, signal: AbortSignal): Promise<void> {
  const encoder = new EncoderProcess(folder);
  const stop = () => void encoder.stop();
  signal.throwIfAborted();
  signal.addEventListener('abort', stop);
  try {
    await encoder.embed(['Error']);
  } finally {
    signal.removeEventListener('abort', stop);
    await encoder.stop();
  }
  signal.throwIfAborted();
}
