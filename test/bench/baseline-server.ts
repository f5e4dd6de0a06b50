// The least that a durable server can do with an envelope: parse it, and insert it in a shared commit.
import { createServer } from 'node:http';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';

const database = new Sqlite(join(process.env.SHEAF_DATA_DIR, 'baseline.db'));
database.pragma('journal_mode = WAL');
database.pragma('synchronous = FULL');
database.exec('CREATE TABLE event (id INTEGER PRIMARY KEY, senderId TEXT UNIQUE, body TEXT)');
const insert = database.prepare('INSERT OR IGNORE INTO event (senderId, body) VALUES (?, ?)');
const insertAll = database.transaction((events) => {
  for (const { id, body } of events) insert.run(id, body);
});

let waiting = [];

function commit() {
  const events = waiting;
  waiting = [];
  insertAll(events);
  for (const { id, response } of events) response.end(JSON.stringify({ id }));
}

const server = createServer((request, response) => {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const lines = Buffer.concat(chunks).toString().trimEnd().split('\n');
    const [, , event] = lines.map((line) => JSON.parse(line));
    if (waiting.push({ id: event.event_id, body: lines[2], response }) === 1) setImmediate(commit);
  });
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
