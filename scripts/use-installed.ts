// Uses each part of an installed Sheaf that loads a package or a file of its own, since those are
// what packing can lose. Usage: use-installed.ts FOLDER [DATABASE_URL]
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const TOKEN = 'token-of-the-install-check';
const AUTHORIZED = { authorization: `Bearer ${TOKEN}` };
const PATIENCE_MS = 60_000;

const [folder = '.', databaseUrl] = process.argv.slice(2);
const cwd = mkdtempSync(join(folder, 'use-'));
const env = { ...process.env, SHEAF_ADMIN_TOKEN: TOKEN, DATABASE_URL: databaseUrl };
const bin = (name: string) => join(folder, 'node_modules/.bin', name);
const run = (program: string, ...args: string[]) => execFileSync(program, args, { cwd, env });

async function request(url: string, init?: RequestInit): Promise<string> {
  const response = await fetch(url, init);
  const text = await response.text();
  assert(response.ok, `${url}: ${response.status} ${text}`);
  return text;
}

/** Asks until the reply's text matches, because some work follows its request. Gives the match. */
async function expectReply(url: string, query: string, wanted: RegExp): Promise<string> {
  const headers = { ...AUTHORIZED, 'content-type': 'application/json' };
  const body = JSON.stringify({ query });
  for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(200)) {
    const reply = await request(`${url}/graphql`, { method: 'POST', headers, body });
    const match = wanted.exec(reply);
    if (match) return match[0];
    assert(Date.now() < deadline && !reply.includes('"errors"'), `${query} gave ${reply}`);
  }
}

/** Gives the query for these fields of the error's occurrence. */
async function report(url: string, error: string, fields: string): Promise<string> {
  const mutation = `mutation { reportErrors(project: "default", errors: [${error}]) { occurrenceId } }`;
  const id = await expectReply(url, mutation, /(?<="occurrenceId":)"[^"]+"/);
  return `{ occurrence(id: ${id}) { ${fields} } }`;
}

function useExportsAndCommands(): void {
  const program = `import { definePlugin } from 'sheaf/plugin';
    import 'sheaf/testing';
    import { createGrouper } from 'sheaf/grouper';
    import { statSync } from 'node:fs';
    statSync(new URL(import.meta.resolve('sheaf/schema.graphql')));
    await (await createGrouper()).add(new Error('No space left on device'));`;
  run(process.execPath, '--input-type=module', '--eval', program);
  run(bin('sheaf-bcd-tracer'), '--url', 'http://127.0.0.1/unused', '--print-wrapper');
  run(bin('sheaf'), 'plugin', 'init');
  writeFileSync(join(cwd, 'errors.jsonl'), '{"message":"No space left on device"}\n');
  run(bin('sheaf'), 'group', '--plugin', './my-plugin/src/index.ts', 'errors.jsonl');
}

async function usePages(url: string): Promise<void> {
  const headers = { accept: 'text/html' };
  assert.match(await request(url, { headers }), /<script type="module"/);
  assert.match(await request(`${url}/graphql`, { headers }), /renderYogaGraphiQL/);
}

async function useEmbedding(url: string): Promise<void> {
  await expectReply(url, '{ embedding(project: "default") { isOn } }', /"isOn":true/);
  await expectReply(url, '{ searchGroups(project: "default", text: "timeout") { score } }', /\d/);
}

async function useSourceMaps(url: string): Promise<void> {
  const sourcesContent = ['function pay() {\nthrow new Error();\n}'];
  const map = { version: 3, sources: ['pay.ts'], sourcesContent, names: [], mappings: 'AACA' };
  writeFileSync(join(cwd, 'app.js.map'), JSON.stringify(map));
  await request(`${url}/faro/app/default/sourcemaps/bundle`, {
    method: 'POST',
    headers: { ...AUTHORIZED, 'content-type': 'application/gzip' },
    body: run('tar', '-cz', 'app.js.map'),
  });
  const error =
    '{ bundleId: "bundle", stack: "Error: x\\n    at a (https://shop.test/app.js:1:1)" }';
  await expectReply(url, await report(url, error, 'frames { function }'), /"function":"pay"/);
}

async function useMinidumps(url: string): Promise<void> {
  const query = '{ project(slug: "default") { minidumpUrl } }';
  const body = new FormData();
  body.set('upload_file_minidump', new Blob(['MDMP'.padEnd(64)]), 'crash.dmp');
  await request(await expectReply(url, query, /http[^"]+/), { method: 'POST', body });
  await expectReply(url, '{ dumps(project: "default") { nodes { problem } } }', /cut short/);
}

async function useSandbox(url: string): Promise<void> {
  const source = "export default { name: 'mine', version: 1, key: () => null }";
  const mutation = `mutation { registerPlugin(project: "default", source: "${source}") { name } }`;
  await expectReply(url, mutation, /"name":"mine"/);
}

async function addressIn(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const [, url] = /^Sheaf is running at (\S+)/.exec(line) ?? [];
    if (url) return url;
  }
  throw new Error('The server did not start.');
}

useExportsAndCommands();
const server = spawn(bin('sheaf'), ['serve', '--port', '0'], {
  cwd,
  env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const exited = once(server, 'exit');
try {
  const url = await addressIn(server.stdout);
  server.stdout.resume();
  run(bin('sheaf'), 'demo', '--url', url, '--count', '200');
  for (const use of [usePages, useEmbedding, useSourceMaps, useMinidumps, useSandbox])
    await use(url);
  run(bin('sheaf'), 'backup', 'sheaf.backup');
} finally {
  server.kill();
}
assert.deepEqual(await exited, [0, null]);
