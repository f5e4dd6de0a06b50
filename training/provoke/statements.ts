import { PGlite } from '@electric-sql/pglite';
import Database from 'better-sqlite3';

const SETUP = `
  CREATE TABLE teams (id INTEGER PRIMARY KEY, name TEXT NOT NULL, size INTEGER CHECK (size > 0));
  CREATE TABLE people (id INTEGER PRIMARY KEY, team INTEGER REFERENCES teams (id));
  CREATE VIEW names AS SELECT DISTINCT name FROM teams;
  INSERT INTO teams VALUES (1, 'a', 1);`;

const STATEMENTS: Record<string, string> = {
  'missing table': 'SELECT * FROM absent',
  'missing column': 'SELECT colour FROM teams',
  'missing sql function': 'SELECT launch(1)',
  'missing index': 'DROP INDEX absent',
  'missing collation': 'SELECT name FROM teams ORDER BY name COLLATE absent',
  'table exists': 'CREATE TABLE teams (id INTEGER)',
  'column exists': 'ALTER TABLE teams ADD name TEXT',
  'ambiguous column': 'SELECT id FROM teams, people',
  unique: "INSERT INTO teams VALUES (1, 'b', 1)",
  'not null': 'INSERT INTO teams VALUES (2, NULL, 1)',
  check: "INSERT INTO teams VALUES (2, 'b', 0)",
  'foreign key': 'INSERT INTO people VALUES (1, 9)',
  'column type': "INSERT INTO teams VALUES ('abc', 'b', 1)",
  'too many values': 'INSERT INTO people VALUES (1, 1, 1)',
  'uneven union': 'SELECT 1 UNION SELECT 1, 2',
  'misplaced aggregate': 'SELECT id FROM teams WHERE count(*) > 1',
  'write to a view': 'DELETE FROM names',
  'sql overflow': 'SELECT abs(-9223372036854775807 - 1)',
  'sql syntax': 'SELEC 1',
  'open quote': "SELECT 'a",
};

/** Runs statements that fail on SQLite and on PostgreSQL, both in memory. */
export async function provokeDatabases(): Promise<string[]> {
  const sqlite = new Database(':memory:');
  const postgresql = new PGlite();
  const lines: string[] = [];
  for (const database of [sqlite, postgresql]) {
    await database.exec(SETUP);
    for (const [name, statement] of Object.entries(STATEMENTS)) {
      try {
        await database.exec(statement);
      } catch (error) {
        if (error instanceof Error) lines.push(`${name}\t${error.message}`);
      }
    }
    await database.close();
  }
  return lines;
}
