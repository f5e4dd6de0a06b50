import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { decodeText } from '../engine/files/decode.js';
import { parcelOf } from './upload-files.js';
import type { FoundFile, Packing, UploadKind } from './upload-kinds.js';

const SCRIPT = /\.(?:[cm]?js|(?:js)?bundle|hbc)$/i;
const MAP = /\.map$/i;
/** No frame is ever in a style sheet or a declaration file. */
const USELESS_MAP = /\.(?:css|d\.[cm]?ts)\.map$/i;
const DEBUG_ID_COMMENT = /^\/\/# debugId=([\da-f-]{32,36})\s*$/gim;
/** Sentry's bundler plugins put this in the code, and add the comment only to what they upload. */
const DEBUG_ID_SNIPPET = /sentry-dbid-([\da-f-]{36})/gi;
const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)[ \t]*$/gm;

export const sourceMapFiles: UploadKind = {
  name: 'source-map',
  recognises: ({ path, start }) =>
    SCRIPT.test(path) ||
    // Linkers write .map files too.
    (MAP.test(path) &&
      (/js\.map$/i.test(path) ||
        /^\s*[{)]/.test(start.toString('latin1').replace(/[^\t-~]/g, '')))),

  async pack(files) {
    const packing: Packing = { parcels: [], skipped: new Map() };
    const maps = new Map(files.filter(({ path }) => MAP.test(path)).map((map) => [map.path, map]));
    const unclaimed = new Set(maps.values());
    for (const script of files.filter(({ path }) => SCRIPT.test(path))) {
      const { debugId, url = '' } = await commentsOf(script);
      const labels = { path: script.path, debugId };
      const map = maps.get(pathOfMap(script, url)) ?? maps.get(`${script.path}.map`);
      if (url.startsWith('data:')) {
        packing.parcels.push({ title: script.path, labels, open: () => inlineMap(script) });
      } else if (map) {
        packing.parcels.push(parcelOf(map, labels));
        unclaimed.delete(map);
      } else packing.skipped.set(script, 'it has no source map');
    }
    for (const map of unclaimed) {
      const built = map.path.replace(MAP, '');
      if (USELESS_MAP.test(map.path)) packing.skipped.set(map, 'it is not the map of a script');
      // Otherwise the server goes by the map's own `file`.
      else packing.parcels.push(parcelOf(map, SCRIPT.test(built) ? { path: built } : {}));
    }
    return packing;
  },
};

/** A bundle may hold the comments of its parts. The last is its own. */
async function commentsOf({ location }: FoundFile) {
  const text = decodeText(await readFile(location));
  const last = (pattern: RegExp) => [...text.matchAll(pattern)].at(-1);
  const comment = last(MAP_COMMENT);
  const after = comment ? text.slice(comment.index + comment[0].length) : '';
  const isOwn = after.split('\n').every((line) => /^\s*(?:\/\/|$)/.test(line));
  return {
    debugId: (last(DEBUG_ID_COMMENT) ?? last(DEBUG_ID_SNIPPET))?.[1],
    url: isOwn ? comment?.[1] : undefined,
  };
}

function pathOfMap({ path }: FoundFile, url: string): string {
  if (url.startsWith('data:')) return '';
  return posix.join(posix.dirname(path), unescape(url.replace(/[?#].*/, '')));
}

async function* inlineMap(script: FoundFile): AsyncGenerator<Buffer> {
  const { url = '' } = await commentsOf(script);
  const comma = url.indexOf(',');
  const data = url.slice(comma + 1);
  yield url.slice(0, comma).endsWith(';base64')
    ? Buffer.from(data, 'base64')
    : Buffer.from(unescape(data));
}
