import type { Connection } from '../dialect.js';
import type { Piece } from '../piece.js';
import { dialect } from './dialect.js';

/** Call it in a transaction. It has the project's row only for its last few statements. */
export async function writePiece(
  { statements }: Connection,
  { projectId, premise, aside, locked }: Piece,
): Promise<boolean> {
  const { text, values } = dialect.lockTallies(projectId);
  await statements.send(text, values);
  if ((await statements.all(...premise)).length === 0) return false;
  await statements.send('SET LOCAL synchronous_commit = off', []);
  for (const write of aside) await statements.send(...write);
  if (locked.length > 0)
    await statements.send('SELECT FROM "Project" WHERE id = $1 FOR NO KEY UPDATE', [projectId]);
  for (const write of locked) await statements.send(...write);
  return true;
}
