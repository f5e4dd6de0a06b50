import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { startCluster } from '../support/postgresql-cluster.js';

export const TOKEN = 'bench-token';
export const REPORT =
  'mutation ($errors: [ErrorInput!]!) { reportErrors(project: "default", errors: $errors) { groupId } }';

/** Runs a server program in a scratch folder for the length of `work`. */
export async function withServer(args, work) {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-bench-'));
  const env = {
    PORT: '0',
    SHEAF_DATA_DIR: folder,
    SHEAF_ADMIN_TOKEN: TOKEN,
    SHEAF_LOG_LEVEL: 'warn',
  };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const agent = new Agent({ keepAlive: true });
  try {
    const [greeting] = await Promise.race([once(child.stdout, 'data'), exited]);
    if (child.exitCode !== null) throw new Error(`${args.join(' ')} did not start.`);
    const [url] = /http:\S+/.exec(String(greeting));

    async function post(path, body) {
      const headers = { authorization: TOKEN, 'content-type': 'application/json' };
      const [response] = await once(
        request(url + path, { method: 'POST', agent, headers }).end(body),
        'response',
      );
      const answer = await text(response);
      if (response.statusCode !== 200)
        throw new Error(`${path} answered ${response.statusCode}: ${answer}`);
      return answer;
    }

    async function graphql(query, variables) {
      const { data, errors } = JSON.parse(
        await post('/graphql', JSON.stringify({ query, variables })),
      );
      if (errors) throw new Error(errors[0].message);
      return data;
    }

    const report = async (errors) => (await graphql(REPORT, { errors })).reportErrors;
    return await work({ url, folder, pid: child.pid, post, graphql, report });
  } finally {
    agent.destroy();
    child.kill();
    await exited;
    rmSync(folder, { recursive: true });
  }
}

export function withSheafAt({ dataDir, databaseUrl }, work) {
  const args = ['dist/server/cli/main.js', 'serve'];
  if (dataDir) args.push('--data-dir', dataDir);
  if (databaseUrl) args.push('--database-url', databaseUrl);
  return withServer(args, work);
}

export const withSheaf = (work, databaseUrl) => withSheafAt({ databaseUrl }, work);

/** Gives `work` the URL of an empty database. */
export async function withPostgresql(work) {
  const cluster = await startCluster();
  try {
    return await work(`${cluster.url}/postgres`);
  } finally {
    cluster.stop();
  }
}

/** Calls `work` with 0 to `count` - 1, from several loops at once. */
export async function inParallel(loops, count, work) {
  let next = 0;
  await Promise.all(
    Array.from({ length: loops }, async () => {
      while (next < count) await work(next++);
    }),
  );
}

export async function millisecondsFor(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function percentile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return Number(sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))].toFixed(1));
}

export function peakMegabytes(pid) {
  return Math.round(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1000);
}
