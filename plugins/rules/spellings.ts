// The ways to write one value. Rules were made for other trackers, whose SDKs spell things otherwise.
import type { ErrorEvent, Exception, Frame } from 'sheaf/plugin';

const HEADING = /^(?:Uncaught (?:\(in promise\) )?)?(?:[\w.$]{0,100}(?:Error|Exception): )?/;
const ORIGIN = /^([a-z][\w+.-]*:\/\/)[^/?#]*/i;
const INSTALLED = /^.*\/(?:node_modules|(?:site|dist)-packages|lib\/python[\d.]+)\//s;
/** A module's name is seldom deeper, and a path may be. */
const DEEPEST_MODULE = 8;
const REMEMBERED_FILES = 2000;

const modulesByFile = new Map<string, string[]>();

export function present(value: string | undefined): string[] {
  return value === undefined ? [] : [value];
}

/** Sentry's SDKs send `java.io.IOException` as the type `IOException`. */
export function typeSpellings(type: string | undefined): string[] {
  return withLastPart(type, ['.', ':', '\\']);
}

/** A printed trace has `Db.query` or `Db#query` where an SDK sends `query`. */
export function functionSpellings(name: string | undefined): string[] {
  return withLastPart(name, ['.', '#']);
}

function withLastPart(name: string | undefined, separators: string[]): string[] {
  if (name === undefined) return [];
  let start = 0;
  for (const separator of separators)
    if (name.includes(separator, start)) start = name.lastIndexOf(separator) + 1;
  return start > 0 && start < name.length ? [name, name.slice(start)] : [name];
}

/** Browsers give a message bare, after its type, or after "Uncaught" and its type. */
export function messageSpellings({ type, message }: Exception): string[] {
  if (!message) return present(type);
  const bare = message.replace(HEADING, '');
  if (bare !== message) return [bare, message.replace(/^Uncaught /, ''), message];
  return type ? [message, `${type}: ${message}`, `Uncaught ${type}: ${message}`] : [message];
}

/** Those without a query come first, so that a closing placeholder does not capture one. */
export function urlSpellings(url: string | undefined): string[] {
  if (url === undefined) return [];
  const [origin = '', scheme = ''] = ORIGIN.exec(url) ?? [];
  const forms = (text: string) =>
    origin ? [text, text.slice(scheme.length), text.slice(origin.length) || '/'] : [text];
  const query = url.search(/[?#]/);
  return query < 0 ? forms(url) : [...forms(url.slice(0, query)), ...forms(url)];
}

export function pathSpellings(written: string | undefined): string[] {
  if (written === undefined) return [];
  const path = slashed(written);
  const spellings = path.startsWith('/') ? [path] : [path, `/${path}`];
  const query = path.indexOf('?');
  return query < 0 ? spellings : [...spellings, ...pathSpellings(path.slice(0, query))];
}

/** A frame with no binary belongs to the package that its file was installed with. */
export function packageSpellings({ package: binary, file = '' }: Frame): string[] {
  if (binary !== undefined) return pathSpellings(binary);
  const path = slashed(file);
  const root = INSTALLED.exec(path)?.[0];
  return root ? pathSpellings(/^(?:@[^/]*\/)?[^/]*/.exec(path.slice(root.length))?.[0]) : [];
}

/** Printed Python and JavaScript frames have only a file, and native ones only a qualified name. */
export function moduleSpellings({ module, file, function: name = '' }: Frame): string[] {
  if (module !== undefined) return [module];
  if (name.includes('::')) return [name.slice(0, name.lastIndexOf('::')), name];
  return file === undefined ? [] : (modulesByFile.get(file) ?? rememberModules(file));
}

function rememberModules(written: string): string[] {
  // A copy, as a slice would keep its whole trace in memory.
  const file = structuredClone(written);
  const modules = modulesOf(file);
  if (modulesByFile.size === REMEMBERED_FILES) modulesByFile.clear();
  modulesByFile.set(file, modules);
  return modules;
}

function modulesOf(file: string): string[] {
  const path = slashed(file.split('?', 1)[0] ?? '').replace(ORIGIN, '');
  const root = INSTALLED.exec(path)?.[0] ?? '';
  const stem = path.slice(root.length).replace(/(?:\/__init__)?\.\w+$/, '');
  const segments = stem.split('/').filter(Boolean).slice(-DEEPEST_MODULE);
  const last = segments.pop() ?? '';
  // The Node SDK writes "lib.router:layer", and browser modules keep their slashes.
  const styles = path.endsWith('.py') ? ['..'] : ['//', '.:'];
  return styles.flatMap(([between = '', beforeLast = '']) => {
    const names = [last];
    for (const segment of segments.toReversed())
      names.push(segment + (names.length === 1 ? beforeLast : between) + names.at(-1));
    // Where the application's root is, the trace does not say.
    return root ? names.slice(-1) : names;
  });
}

/** The printed trace, or for an error that came as frames, what V8 would have printed. */
export function stackText(error: ErrorEvent): string | undefined {
  return error.stack ?? (error.frames.length + error.causes.length > 0 ? print(error) : undefined);
}

function print({ type, message, frames, causes }: Exception): string {
  const lines = frames.map((frame) => {
    const place = [frame.file ?? frame.package, frame.line, frame.column].filter(Boolean).join(':');
    return `    at ${[frame.module, frame.function].filter(Boolean).join('.')} (${place})`;
  });
  const heading = [type, message].filter(Boolean).join(': ');
  return [heading, ...lines, ...causes.map((cause) => `Caused by: ${print(cause)}`)].join('\n');
}

function slashed(path: string): string {
  return path.includes('\\') ? path.replaceAll('\\', '/') : path;
}
