import type { ProjectTransaction } from '../db/database.js';
import { present } from '../db/session.js';
import { reviseHistory } from './history.js';
import { encodeTrace } from './occurrence-codec.js';
import type { Occurrence } from './occurrences.js';
import { storeTraces } from './traces.js';

/** Gives stored occurrences the traces of these errors, as once an upload has changed their frames. */
export async function replaceTraces(transaction: ProjectTransaction, occurrences: Occurrence[]) {
  const traces = occurrences.map(({ id, error }) => ({ id, trace: encodeTrace(error) }));
  const traceIds = await storeTraces(
    transaction,
    traces.map(({ trace }) => trace),
  );
  await reviseHistory(transaction);
  await transaction.updateEach(
    'Occurrence',
    traces.flatMap(({ id, trace }) =>
      trace ? { id, traceId: present(traceIds.get(trace.hash)) } : [],
    ),
  );
}
