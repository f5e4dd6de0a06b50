import Sqlite from 'better-sqlite3';
import { ThreadParent } from '../../../../lib/thread-parent.js';
import { PreparedStatements } from '../prepared-statements.js';
import { failedWith, READ_ONLY, type Reply, type Setup } from '../protocol.js';

export type Query = [text: string, values: unknown[]];

const parent = new ThreadParent<Query, Reply, Setup>();
const native = new Sqlite(parent.setup.file, { fileMustExist: true });
const statements = new PreparedStatements(native, READ_ONLY);

parent.onMessage(([text, values]) => {
  try {
    parent.reply({ result: statements.all(text, values) });
  } catch (thrown) {
    parent.reply(failedWith(thrown));
  }
});
