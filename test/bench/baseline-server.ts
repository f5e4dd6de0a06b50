// The least that a durable server can do with an envelope: parse it, and insert it in a shared commit.
import { createServer } from 'node:http';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';

function openSqlite() {
  const database = new Sqlite(join(process.env.SHEAF_DATA_DIR, 'baseline.db'));
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = FULL');
  database.exec('CREATE TABLE event (id INTEGER PRIMARY KEY, senderId TEXT UNIQUE, body TEXT)');
  const insert = database.prepare('INSERT OR IGNORE INTO event (senderId, body) VALUES (?, ?)');
  return database.transaction((events) => {
    for (const { id, body } of events) insert.run(id, body);
  });
}

async function openPostgresql(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(
    'CREATE TABLE event (id bigserial PRIMARY KEY, sender_id text UNIQUE, body text)',
  );
  return (events) => {
    const rows = events.map((_event, at) => `($${2 * at + 1}, $${2 * at + 2})`);
    return client.query({
      name: `insert ${events.length}`,
      text: `INSERT INTO event (sender_id, body) VALUES ${rows.join()} ON CONFLICT DO NOTHING`,
      values: events.flatMap(({ id, body }) => [id, body]),
    });
  };
}

const [databaseUrl] = process.argv.slice(2);
const insertAll = databaseUrl ? await openPostgresql(databaseUrl) : openSqlite();
const waiting = [];
let isCommitting = false;

async function commit() {
  const events = waiting.splice(0);
  await insertAll(events);
  for (const { id, response } of events) response.end(JSON.stringify({ id }));
  isCommitting = waiting.length > 0;
  if (isCommitting) setImmediate(() => void commit());
}

const server = createServer((request, response) => {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const lines = Buffer.concat(chunks).toString().trimEnd().split('\n');
    const [, , event] = lines.map((line) => JSON.parse(line));
    waiting.push({ id: event.event_id, body: lines[2], response });
    if (!isCommitting) setImmediate(() => void commit());
    isCommitting = true;
  });
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
