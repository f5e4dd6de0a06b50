// An artifact bundle is eight bytes and then a ZIP archive, whose `manifest.json` says what each file is.
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { z } from 'zod';
import { decodeText } from '../../engine/files/decode.js';
import { parseJson } from '../../engine/files/parse-json.js';
import { enforceLimit } from '../../lib/limits.js';
import { messageOf, Refusal } from '../../lib/refusal.js';
import { validate } from '../../lib/validate.js';
import { isOutage } from '../../store/db/outage.js';
import type { Labels } from '../artifact-kind.js';
import type { JoinedFile } from './joined-file.js';

const MANIFEST = 'manifest.json';
/** No frame is ever in a style sheet or a declaration file. */
const NOT_A_SCRIPT = /\.(?:css|d\.[cm]?ts)$/i;

const manifestSchema = z.object({
  release: z.string().nullish(),
  files: z.record(
    z.string(),
    z.object({
      type: z.string().nullish(),
      url: z.string().nullish(),
      headers: z.record(z.string(), z.string()).nullish(),
    }),
  ),
});
type Listed = z.output<typeof manifestSchema>['files'][string];

export interface BundledMap {
  title: string;
  labels: Labels;
  open(): AsyncIterable<Buffer>;
}

class Reader extends yauzl.RandomAccessReader {
  readonly #file: JoinedFile;

  constructor(file: JoinedFile) {
    super();
    this.#file = file;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.#file.read(start, end), { objectMode: false });
  }
}

/** The source maps in a bundle. Sheaf has no use for its scripts. */
export async function mapsInBundle(file: JoinedFile): Promise<BundledMap[]> {
  const { zip, entries } = await openArchive(file).catch(refuseArchive);
  const open = async function* (entry: Entry): AsyncGenerator<Buffer> {
    try {
      yield* (await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(
        entry,
      )) as AsyncIterable<Buffer>;
    } catch (error) {
      refuseArchive(error);
    }
  };
  const listing = entries.get(MANIFEST);
  if (!listing) throw new Refusal('BAD_INPUT', `The bundle has no ${MANIFEST}.`);
  enforceLimit('manifestBytes', listing.uncompressedSize, "The bundle's manifest is too large");
  const text = decodeText(await buffer(open(listing)));
  const { files, release } = validate(manifestSchema, parseJson(text, MANIFEST), MANIFEST);
  const scriptsByMap = new Map(Object.values(files).map((script) => [mapUrlOf(script), script]));

  let size = 0;
  return Object.entries(files).flatMap(([name, listed]) => {
    if (listed.type !== 'source_map') return [];
    const entry = entries.get(name);
    if (!entry)
      throw new Refusal('BAD_INPUT', `The bundle lacks ${name}, which its manifest lists.`);
    enforceLimit(
      'bundleBytes',
      (size += entry.uncompressedSize),
      "The bundle's maps are too large",
    );
    const title = listed.url ?? name;
    const script = scriptsByMap.get(title);
    const path = script?.url ?? title.replace(/\.map$/, '');
    if (NOT_A_SCRIPT.test(path)) return [];
    const debugId = headerOf(listed, 'debug-id') ?? (script && headerOf(script, 'debug-id'));
    // The bundler plugins name each script after its id. The map's own `file` then has the real name.
    const isMadeUp = debugId !== undefined && path.includes(debugId);
    const labels = { debugId, release: release ?? undefined, path: isMadeUp ? undefined : path };
    return { title, labels, open: () => open(entry) };
  });
}

function openArchive(file: JoinedFile) {
  return new Promise<{ zip: ZipFile; entries: Map<string, Entry> }>((resolve, reject) => {
    const options = { autoClose: false, lazyEntries: true };
    yauzl.fromRandomAccessReader(new Reader(file), file.size, options, (error, zip) => {
      if (error) return reject(error);
      const entries = new Map<string, Entry>();
      zip.on('error', reject).on('end', () => resolve({ zip, entries }));
      zip.on('entry', (entry: Entry) => {
        entries.set(entry.fileName, entry);
        zip.readEntry();
      });
      try {
        enforceLimit('bundleFiles', zip.entryCount, 'The bundle has too many files');
        zip.readEntry();
      } catch (refusal) {
        reject(refusal);
      }
    });
  });
}

function refuseArchive(error: unknown): never {
  if (error instanceof Refusal || isOutage(error)) throw error;
  throw new Refusal('BAD_INPUT', `The bundle is not a whole ZIP archive: ${messageOf(error)}.`);
}

function headerOf({ headers }: Listed, wanted: string): string | undefined {
  return Object.entries(headers ?? {}).find(([name]) => name.toLowerCase() === wanted)?.[1];
}

/** A script's link to its map is relative to its own URL. */
function mapUrlOf(script: Listed): string | undefined {
  const link = headerOf(script, 'sourcemap');
  if (!link || !script.url || /^(?:~|\w+:)?\//.test(link)) return link;
  const [, origin = '', path = ''] = /^(\w+:\/\/[^/]*|~)?(.*)$/s.exec(script.url) ?? [];
  return origin + posix.join(posix.dirname(path), link);
}
