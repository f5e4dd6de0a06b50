import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { scratchFolder } from './scratch.js';
import { startSheaf } from './server.js';

const OCCURRENCE = `senderId type message messageTemplate level logger app release environment userId url
  transaction groupKey timestamp tags metadata breadcrumbs { category level message data }
  frames { function module package moduleOffset file line inApp variables source { before line after } }
  causes { relation type message causes { relation type message } }`;

/** A server, with the URLs of its project and ways to see what came of a request. */
export async function startForSdks(options = {}) {
  const sheaf = await startSheaf(options);
  const { project } = await sheaf.query(
    '{ project(slug: "default") { ingestKey dsn faroUrl backtraceUrl otlpUrl } }',
  );
  return {
    ...sheaf,
    ...project,
    envelopeUrl: `${sheaf.url}/api/1/envelope/?sentry_key=${project.ingestKey}`,
    storeUrl: `${sheaf.url}/api/1/store/?sentry_key=${project.ingestKey}`,

    /** Every occurrence, with the title of its group. */
    async stored() {
      const groups = await sheaf.groups(
        `title occurrences(first: 10) { nodes { ${OCCURRENCE} } }`,
        'first: 20',
      );
      return groups.flatMap(({ title, occurrences }) =>
        occurrences.nodes.map((node) => ({ title, ...node })),
      );
    },

    /** Each group as its count, its title and the code that is to blame, in order. */
    async bugs() {
      const groups = await sheaf.groups('count title culprit', 'first: 20');
      return groups
        .map(({ count, title, culprit }) =>
          [count, title, culprit && `in ${culprit}`].filter(Boolean).join(' '),
        )
        .toSorted((a, b) => a.localeCompare(b));
    },

    async dropped() {
      await sheaf.services.intake.drops.flush();
      const found = await sheaf.query('{ project(slug: "default") { dropped { reason count } } }');
      const sums = {};
      for (const { reason, count } of found.project.dropped)
        sums[reason] = (sums[reason] ?? 0) + count;
      return sums;
    },

    /** The code under a heading of docs/reference/sdks.md, pointed at this server. */
    snippet(heading) {
      const page = readFileSync('docs/reference/sdks.md', 'utf8');
      const [, code] = new RegExp(`^#+ ${heading}\\n\\n\`\`\`\\w+\\n([^]+?)\`\`\``, 'm').exec(page);
      return code
        .replace('localhost:4000', new URL(sheaf.url).host)
        .replace('KEY', project.ingestKey);
    },
  };
}

/** Items are pairs of a header and a payload. Bytes get a `length`, and the rest is JSON. */
export function envelopeWith(items, header = {}) {
  const lines = items.flatMap(([head, payload]) =>
    Buffer.isBuffer(payload) ? [{ ...head, length: payload.length }, payload] : [head, payload],
  );
  const bytesOf = (line) => (Buffer.isBuffer(line) ? line : Buffer.from(JSON.stringify(line)));
  return Buffer.concat([header, ...lines].flatMap((line) => [bytesOf(line), Buffer.from('\n')]));
}

export function post(url, body, headers = {}) {
  const isRaw = typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData;
  return fetch(url, { method: 'POST', headers, body: isRaw ? body : JSON.stringify(body) });
}

export function envelopeOf(events, header = {}) {
  const lines = [header, ...events.flatMap((event) => [{ type: 'event' }, event])];
  return lines.map((line) => JSON.stringify(line)).join('\n');
}

/** Writes a program into a folder from which it can import the development packages. */
export function writeProgram(name, code) {
  const folder = scratchFolder();
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  writeFileSync(join(folder, 'package.json'), '{ "name": "shop", "version": "2.4.0" }');
  writeFileSync(join(folder, name), code);
  return folder;
}

/** Gives what the program prints. It inherits no variables, so none can point an SDK elsewhere. */
export async function runProgram(command, name, code, env = {}) {
  const cwd = writeProgram(name, code);
  return (await promisify(execFile)(command, [join(cwd, name)], { cwd, env })).stdout;
}

export const runNode = (code, env = {}) => runProgram(process.execPath, 'shop.mjs', code, env);
