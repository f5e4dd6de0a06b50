import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, chownSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/client.js';
import { runSheaf, variablesFor } from '../support/command.js';
import { bug } from '../support/errors.js';
import { findProgram, isAvailable } from '../support/outside.js';
import { freePort, hasPostgresql, runOn, startCluster } from '../support/postgresql-cluster.js';
import { expectExactCounts } from '../support/recount.js';
import { scratchFolder, untilFileEnds } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { createDatabase } from './installation.js';

const pgbouncer = findProgram('pgbouncer', ['/usr/sbin']);
const openssl = findProgram('openssl');

describe.skipIf(!hasPostgresql())('PostgreSQL as people have it', () => {
  const onEnd = untilFileEnds();
  let cluster;

  beforeAll(async () => {
    cluster = await startCluster();
    onEnd(() => cluster.stop());
  });

  const startOn = (databaseUrl) => startSheaf({ location: { dataDir: '.', databaseUrl } });

  /** Reads and writes by SQL and by Prisma, in and out of transactions. */
  async function use(databaseUrl, errorsBefore = 0) {
    const sheaf = await startOn(databaseUrl);
    for (const userId of ['a', 'b']) await sheaf.report([bug('a', { userId })]);
    await sheaf.configure({ separateEnvironments: true });
    await expectExactCounts(sheaf, errorsBefore + 2);
    await sheaf.close();
  }

  const schemasOf = async ({ rows }) =>
    (await rows(`SELECT schemaname FROM pg_tables WHERE tablename = 'Project' ORDER BY 1`)).map(
      (row) => row.schemaname,
    );

  function readableFolder() {
    const folder = scratchFolder();
    chmodSync(folder, 0o755);
    return folder;
  }

  test('a role with a schema of its own', async () => {
    const database = await createDatabase(cluster);
    await database.rows('CREATE ROLE ada LOGIN; CREATE SCHEMA AUTHORIZATION ada');
    await use(database.url.replace('sheaf@', 'ada@'));
    expect(await schemasOf(database)).toEqual(['ada']);
  });

  test('schemas that the URL names, one of them restored from the other', async () => {
    const database = await createDatabase(cluster);
    const [first, second] = ['My%20errors', 'copy'].map((name) => `${database.url}?schema=${name}`);
    await use(first);
    const file = join(scratchFolder(), 'backup.db');
    for (const [command, databaseUrl] of [
      ['backup', first],
      ['restore', second],
    ]) {
      const env = variablesFor({ dataDir: scratchFolder(), databaseUrl });
      expect(await runSheaf([command, file], { env })).toMatchObject({ code: 0 });
    }
    await use(second, 2);
    await use(first, 2);
    expect(await schemasOf(database)).toEqual(['My errors', 'copy']);
  });

  test('an installation in public is found whatever the URL or the role says', async () => {
    const database = await createDatabase(cluster);
    await use(database.url);
    await use(`${database.url}?schema=ignored`, 2);
    await database.rows('CREATE SCHEMA sheaf');
    await use(`${database.url}?options=-csearch_path%3Dsheaf`, 4);
    expect(await schemasOf(database)).toEqual(['public']);
  });

  test('a database that is not UTF-8 is refused', async () => {
    const { url } = await createDatabase(cluster, {
      clause: "TEMPLATE template0 ENCODING 'LATIN1'",
    });
    await expect(startOn(url)).rejects.toThrow(/its encoding is LATIN1.*UTF8/);
  });

  async function behindPooler(mode) {
    const url = new URL((await createDatabase(cluster)).url);
    const [folder, port] = [readableFolder(), await freePort()];
    const settings = `[databases]\n* = host=127.0.0.1 port=${url.port} user=sheaf\n[pgbouncer]
listen_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = any\npool_mode = ${mode}\n`;
    writeFileSync(join(folder, 'pooler.ini'), settings);
    const pooler = spawn(pgbouncer, ['pooler.ini'], {
      ...cluster.user,
      cwd: folder,
      stdio: 'ignore',
    });
    onTestFinished(() => void pooler.kill('SIGKILL'));
    url.port = port;
    await eventually(() => runOn(url.href, 'SELECT 1'));
    return url.href;
  }

  describe.skipIf(!isAvailable('PgBouncer', pgbouncer))('behind a pooler', () => {
    test.each(['transaction', 'statement'])('%s mode is refused', async (mode) => {
      await expect(startOn(await behindPooler(mode))).rejects.toThrow('Use session mode');
    });

    test('session mode works', async () => {
      await expect(use(await behindPooler('session'))).resolves.toBeUndefined();
    });
  });

  test.skipIf(!isAvailable('OpenSSL', openssl))(
    'a private certificate is explained, and works once it is named',
    async () => {
      const folder = readableFolder();
      const [key, certificate] = ['key.pem', 'ca.pem'].map((name) => join(folder, name));
      const request =
        'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
      execFileSync(openssl, [...request.split(' '), '-keyout', key, '-out', certificate], {
        stdio: 'ignore',
      });
      if (cluster.user) chownSync(key, cluster.user.uid, cluster.user.gid);
      const secure = await startCluster([
        'ssl=on',
        `ssl_key_file=${key}`,
        `ssl_cert_file=${certificate}`,
      ]);
      onTestFinished(() => secure.stop());
      const url = `${secure.url.replace('127.0.0.1', 'localhost')}/postgres`;
      await expect(startOn(`${url}?sslmode=require`)).rejects.toThrow(
        /certificate was refused.*sslrootcert=/,
      );
      await use(`${url}?sslmode=verify-full&sslrootcert=${certificate}`);
      await use(`${url}?sslmode=no-verify`, 2);
    },
  );
});
