import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import {
  GRAPH_FILES,
  SETTINGS_FILES,
  TOKENIZER_FILE,
} from '../../../plugins/embedding/encoder/folder.js';
import { httpAddress } from '../../config.js';
import { validate } from '../../lib/validate.js';

export const DEFAULT_HUB = 'https://huggingface.co';

// The address is repeated in the log, and to whoever asks why embedding is off.
const hubAddress = httpAddress.refine((url) => {
  const { username, password } = new URL(url);
  return !username && !password;
}, 'leave out the user and password; HF_TOKEN signs in');
const hubModel = z.object({ sha: z.string().regex(/^[\da-f]+$/) });
const hubFile = z.object({
  path: z.string(),
  size: z.int().min(0),
  /** Git's hash of a small file. */
  oid: z.string(),
  /** The SHA-256 of a large one. */
  lfs: z.object({ oid: z.string() }).nullish(),
});

const FOLDERS = new Set([...GRAPH_FILES, ...SETTINGS_FILES].map((path) => dirname(path)));

type HubFile = z.output<typeof hubFile>;

export interface FileProgress {
  path: string;
  done: number;
  size: number;
}

export interface Download {
  hub: string;
  name: string;
  revision: string;
  token?: string;
  signal: AbortSignal;
  onProgress(file: FileProgress): void;
}

/** Reads the variables that Hugging Face's own clients do. `--hub` wins over them. */
export function hubAccess(flag?: string): Pick<Download, 'hub' | 'token'> {
  const written = flag ?? (process.env['HF_ENDPOINT']?.trim() || DEFAULT_HUB);
  const hub = validate(hubAddress, written, flag === undefined ? 'HF_ENDPOINT' : '--hub');
  return { hub, token: process.env['HF_TOKEN'] };
}

export function describeProgress({ path, done, size }: FileProgress): string {
  return `${path}: ${(done / 1e6).toFixed(1)} of ${(size / 1e6).toFixed(1)} MB`;
}

/** Fetches the files that the loader reads from a Hugging Face hub, each checked against its hash. */
export async function downloadModel(download: Download, folder: string): Promise<void> {
  const { hub, name, revision } = download;
  const api = `${hub}/api/models/${name}`;
  const ofRevision = await get(`${api}/revision/${encodeURIComponent(revision)}`, download);
  // All else is asked for by commit, so that the files are of one version.
  const { sha } = validate(hubModel, await ofRevision.json(), 'hub');
  const files = await listFiles(`${api}/tree/${sha}`, download);
  const find = (wanted: string) => files.filter(({ path }) => path === wanted);
  const [graph] = GRAPH_FILES.flatMap(find);
  const [tokenizer] = find(TOKENIZER_FILE);
  if (!graph) throw new Error(`it has no ${GRAPH_FILES.join(' or ')}`);
  if (!tokenizer) throw new Error(`it has no ${TOKENIZER_FILE}`);
  for (const file of [...SETTINGS_FILES.flatMap(find), tokenizer, graph]) {
    const response = await get(`${hub}/${name}/resolve/${sha}/${file.path}`, download);
    await save(response, file, join(folder, file.path), download);
  }
}

/** Mirrors give sizes and hashes only in a tree. A folder at a time fits in the hub's first page. */
async function listFiles(tree: string, download: Download): Promise<HubFile[]> {
  const list = async (url: string) =>
    validate(z.array(hubFile), await (await get(url, download)).json(), 'hub');
  const top = await list(tree);
  const folders = top.filter(({ path }) => FOLDERS.has(path));
  return top.concat(...(await Promise.all(folders.map(({ path }) => list(`${tree}/${path}`)))));
}

async function get(url: string, { token, signal }: Download): Promise<Response> {
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(url, { headers, signal });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response;
}

async function save({ body }: Response, file: HubFile, target: string, download: Download) {
  const { path, size, lfs, oid } = file;
  const digest = lfs ? createHash('sha256') : createHash('sha1').update(`blob ${size}\0`);
  let done = 0;
  async function* checked(): AsyncGenerator<Uint8Array> {
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      done += chunk.length;
      if (done > size) break;
      digest.update(chunk);
      download.onProgress({ path, done, size });
      yield chunk;
    }
    if (done !== size || digest.digest('hex') !== (lfs?.oid ?? oid))
      throw new Error(`${path} does not match the hub's checksum`);
  }
  await mkdir(dirname(target), { recursive: true });
  await pipeline(checked, createWriteStream(target, { flush: true }));
}
