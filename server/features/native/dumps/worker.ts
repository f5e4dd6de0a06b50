import { messageOf } from '../../../lib/refusal.js';
import { ThreadParent } from '../../../lib/thread-parent.js';
import type { NamedArtifact } from '../../../store/artifacts/artifacts.js';
import type { Call } from '../symbols/module-symbols.js';
import type { FromWorker, Result, Store, Task, ToWorker } from './protocol.js';
import { SymbolCache } from './symbol-cache.js';
import { walkDump } from './walk-dump.js';

const parent = new ThreadParent<ToWorker, FromWorker>();

/** Midway through a task, the reply is a question for the store, and the next message answers it. */
async function ask<Answer>(question: FromWorker): Promise<Answer> {
  parent.reply(question);
  return ((await parent.nextMessage()) as { answer: Answer }).answer;
}

const store: Store = {
  read: async (file) => Buffer.from((await ask<Uint8Array>({ read: file })).buffer),
  find: (names) => ask<NamedArtifact[]>({ find: names }),
};
const symbols = new SymbolCache(store);

async function perform(task: Task): Promise<Result> {
  if (task.task === 'walk') return walkDump(task, store, symbols);
  if (task.task === 'inspect') return symbols.inspect(task.file);
  const calls: Call[][] = [];
  for (const { files, offset } of task.places)
    calls.push((await symbols.in(files))?.callsAt(offset) ?? []);
  return calls;
}

for (;;) {
  const task = (await parent.nextMessage()) as Task;
  const result = await perform(task).catch((error: unknown) => ({ problem: messageOf(error) }));
  parent.reply({ result });
}
