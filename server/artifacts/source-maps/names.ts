import type { ReportedError } from '../../engine/event/error-event.js';
import { Refusal } from '../../lib/refusal.js';
import type { ArtifactName, Identity, NamedArtifact } from '../../store/artifacts/artifacts.js';
import type { Build, Labels } from '../artifact-kind.js';

/** With a release, these stay within the size of an entry in PostgreSQL's indexes. */
const LONGEST_FILE_NAME = 150;
const LONGEST_PATH = 400;

const SCRIPT = /\.(?:[cm]?js|(?:js)?bundle|hbc)(?:[?#]|$)/;
/** Nobody uploads maps for the runtime, for installed packages or for a visitor's extensions. */
const NOT_BUILT = /^(?:node:|[a-z-]+-extension:)|node_modules[\\/]/;
/** `main.3f9a1c2b.js` or `index-Bx3_k9Qa.js`, but not `app-settings.js` or `user-Settings.js`. */
const CONTENT_HASH = /(?:^|[.-])(?=[\w-]{8,}\.)[\w-]*?(?:\d[a-zA-Z]|[A-Z]{2}|[A-Z]\d)/;
/** It has no query and no escapes, and ends in a short name that is not its host. */
const PLAIN_PATH = /^[\w@.:/-]*[\w.-]\/\w[\w.-]{0,149}$/;
/** Faro's archives name each map by its whole path on the build machine. */
const OUTPUT_FOLDER = /^(?:dist|build|out|public|\.next)$/;

/** Tools differ over case and dashes. */
export function plainDebugId(written: string): string {
  return written.trim().toLowerCase().replaceAll('-', '');
}

/** The folders and name of a URL or path, with no origin, query or fragment. */
export function segmentsOf(file: string): string[] {
  const path = file.replace(/^[a-z][\w+.-]*:\/\/[^/]*/i, '').replace(/[?#].*/s, '');
  return decoded(path)
    .normalize()
    .slice(-LONGEST_PATH)
    .split(/[\\/]/)
    .filter((segment) => !['', '.', '..', '~'].includes(segment));
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Every error with a release asks this for each of its files, and few need decoding. */
function lastSegmentOf(file: string): string | undefined {
  return PLAIN_PATH.test(file) ? file.slice(file.lastIndexOf('/') + 1) : segmentsOf(file).at(-1);
}

function namesInBuild({ release, bundleId }: Build, file: string): string[] {
  const name = lastSegmentOf(file)?.slice(-LONGEST_FILE_NAME);
  if (!name) return [];
  return [bundleId && `bundle:${bundleId}/${name}`, release && `release:${release}/${name}`].filter(
    (one): one is string => !!one,
  );
}

/** Faro sends a single map without its name, and esbuild's maps have no `file`. */
export function namelessIn({ bundleId }: Build): string[] {
  return bundleId ? [`bundle:${bundleId}/`] : [];
}

export function debugIdName(debugId: string): string {
  return `debug-id:${plainDebugId(debugId).slice(0, LONGEST_FILE_NAME)}`;
}

export function namesOfMap(identity: Identity, labels: Labels): ArtifactName[] {
  // The built file has the id that errors will carry.
  const written = labels.debugId ?? identity.debugId;
  const debugId = written && plainDebugId(written);
  const file = labels.path ?? identity.file ?? '';
  const path = segmentsOf(file).join('/');
  const names = [
    ...(debugId ? [{ name: debugIdName(debugId), path: '' }] : []),
    ...namesInBuild(labels, file).map((name) => ({ name, path, debugId })),
    ...(path ? [] : namelessIn(labels)).map((name) => ({
      name,
      path: identity.sourcesHash ?? '',
      debugId,
    })),
  ];
  if (names.length > 0) return names;
  const lack = path ? 'no release was given' : 'nothing names its built file';
  throw new Refusal('BAD_INPUT', `No error could find this map: it has no debug id, and ${lack}.`);
}

function debugIdOf({ debugIds }: Build, file: string): string | undefined {
  return debugIds && Object.hasOwn(debugIds, file) ? debugIds[file] : undefined;
}

/** The names that the map of one of an error's files may have, the surest first. */
export function namesForFile(error: Build, file: string): string[] {
  const debugId = debugIdOf(error, file);
  if (debugId) return [debugIdName(debugId), ...namesInBuild(error, file)];
  return SCRIPT.test(file) && !NOT_BUILT.test(file) ? namesInBuild(error, file) : [];
}

/** The maps that may be a file's, though their names cannot tell. */
export function namelessMapsFor(error: ReportedError, file: string, found: NamedArtifact[]) {
  if (namesForFile(error, file).length === 0) return [];
  const [name] = namelessIn(error);
  return found.filter((map) => map.name === name && agrees(map, debugIdOf(error, file)));
}

function agrees(map: NamedArtifact, debugId: string | undefined): boolean {
  return !debugId || !map.debugId || map.debugId === plainDebugId(debugId);
}

/** A wrong map is worse than none, so any doubt gives none. */
export function chooseMap(error: ReportedError, file: string, found: NamedArtifact[]) {
  const debugId = debugIdOf(error, file);
  const segments = segmentsOf(file);
  for (const name of namesForFile(error, file)) {
    const [best, next] = found
      .filter((map) => map.name === name && agrees(map, debugId))
      .map((map) => ({ map, fit: map.path ? fitOf(segments, map.path.split('/')) : 1 }))
      .filter(({ fit }) => fit > 0)
      .toSorted((a, b) => b.fit - a.fit);
    if (best && (best.fit !== next?.fit || best.map.id === next.map.id)) return best.map;
  }
  return undefined;
}

/**
 * A build is served under some prefix, and may be uploaded under another. One path must end in the
 * other, or in what follows the build's output folder, unless a content hash makes the name enough.
 */
function fitOf(served: string[], uploaded: string[]): number {
  const shortest = Math.min(served.length, uploaded.length);
  let shared = 0;
  while (shared < shortest && served.at(-1 - shared) === uploaded.at(-1 - shared)) shared += 1;
  const isWhole = shared === shortest || OUTPUT_FOLDER.test(uploaded.at(-1 - shared) ?? '');
  if (!isWhole && !CONTENT_HASH.test(served.at(-1) ?? '')) return 0;
  return 2 * shared + (shared === uploaded.length ? 1 : 0);
}
