import { describeProgress } from '../features/semantic/hub.js';
import { pullModel, type Pull } from '../features/semantic/pull-model.js';
import { Progress } from './progress.js';

/** Pulls a model while a person waits: it tells of each file, and clears up after Ctrl-C. */
export async function pullWithProgress(
  dataDir: string,
  pull: Omit<Pull, 'signal' | 'onProgress'>,
): Promise<void> {
  const stopping = new AbortController();
  const stop = () => stopping.abort(new Error('it was interrupted'));
  process.once('SIGINT', stop).once('SIGTERM', stop);
  const progress = new Progress();
  try {
    await pullModel(dataDir, {
      ...pull,
      signal: stopping.signal,
      onProgress(file) {
        const status = describeProgress(file);
        if (file.done < file.size) return progress.update(status);
        progress.clear();
        process.stderr.write(`${status}\n`);
      },
    });
  } finally {
    progress.clear();
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}
