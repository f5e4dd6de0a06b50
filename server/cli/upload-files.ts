import { createReadStream } from 'node:fs';
import { open, readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf, Refusal } from '../lib/refusal.js';
import type { FoundFile, Packing, Parcel } from './upload-kinds.js';

const START_BYTES = 4096;
const NOT_A_BUILD = new Set(['node_modules', '.git']);

/** Every file under a folder, or the one file that is named. `onSkip` hears of what is passed over. */
export async function findFiles(
  root: string,
  onSkip: (path: string, why: string) => void,
): Promise<FoundFile[]> {
  const files: FoundFile[] = [];

  async function visit(folder: string, prefix: string): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true });
    for (const entry of entries.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
      const [location, path] = [join(folder, entry.name), prefix + entry.name];
      if (NOT_A_BUILD.has(entry.name)) onSkip(path, 'it is not part of a build');
      else if (entry.isDirectory()) await visit(location, `${path}/`);
      else if ((await stat(location).catch(() => undefined))?.isFile())
        files.push(await peek(location, path));
      else onSkip(path, 'it is not a file, or a link to one');
    }
  }

  try {
    if (!(await stat(root)).isDirectory()) return [await peek(root, basename(root))];
    await visit(root, '');
    return files;
  } catch (error) {
    throw new Refusal('BAD_INPUT', `Cannot read ${root}: ${messageOf(error)}`);
  }
}

export function parcelOf({ path, location }: FoundFile, labels: Parcel['labels'] = {}): Parcel {
  return { title: path, labels, open: () => createReadStream(location) };
}

/** For files that need no other, and no label. */
export function packEach(files: FoundFile[]): Promise<Packing> {
  return Promise.resolve({ parcels: files.map((file) => parcelOf(file)), skipped: new Map() });
}

async function peek(location: string, path: string): Promise<FoundFile> {
  const file = await open(location);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(START_BYTES));
    return { location, path, start: buffer.subarray(0, bytesRead) };
  } finally {
    await file.close();
  }
}
