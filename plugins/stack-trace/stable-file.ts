/** Names that frameworks give to a file in every directory, which only the directory tells apart. */
const CONVENTIONAL_NAME =
  /^(?:(?:index|route|page|layout|handler|\+page|\+server)\.(?:[cm]?[jt]sx?|vue|svelte)|(?:__init__|views|models|tasks|forms|serializers|admin|signals|routes|handlers|services?|utils)\.py|(?:index|show|new|edit|_form)\.\w+\.(?:erb|haml|slim)|mod\.rs)$/;

/** A directory that says where the code was built or deployed, not what it is. */
const DEPLOY_DIRECTORY =
  /\d\d|^(?:|\.+|.*:|v\d.*|[\da-f]{7,}|src|lib|app|dist|build|out|public|static|assets|js|current|task|code|workspace|blue|green)$/;

/** What stands before the root of an application: a host, a home, or the usual places to deploy. */
const ABOVE_THE_ROOT =
  /^(?:[\w-]+:\/?|(?:file:\/\/)?(?:\/?[A-Z]:)?(?:|\/srv|\/opt|\/tmp|\/var\/www|\/usr\/src|\/(?:home|Users)\/[^/]+|.*\/(?:releases|deploys?|builds?)))$/;

const VOLATILE: [RegExp, string][] = [
  [/[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g, '*'],
  // Content hashes in hex, and files that are named by one, as compiled Blade and Twig templates are.
  [/(?<=^|[.~_-])(?=[a-f]*\d)[\da-f]{6,}(?=[.~_-]|$)/g, '*'],
  [/(?<=[.-])[a-f]{8,}(?=\.)/, '*'],
  // Versions, webpack's chunk ids, notebook cells, and code evaluated at a counted place.
  [/[@-]v?\d+(?:\.\d+)+/, ''],
  [/^\d+(?=[.-])/, '*'],
  [/^(<ipython-input|<decorator-gen|Cell In|VM|\(eval at ).*/, '$1'],
  [/\(\d+\) : eval\(\)'d code/, ''],
  [/^tmp\w{6,8}(?=\.py$)/, 'tmp*'],
];

/** Vite, Rollup and esbuild append eight characters of base 64 or base 32. */
const SHORT_HASH = /(?<=[.-])[\w-]{8}(?=(?:\.chunk|\.min)?\.m?js$)/;
const WORDS = /^[A-Z]?[a-z]+(?:[A-Z_-][a-z]{2,})*\d?$|^[a-z]+(?:-[a-z]+)+$/;
/** A hash can read like camelCase, as `DiwrgTda` does. Where bundlers write, it is still a hash. */
const BUNDLE_DIRECTORY = /\/(?:assets|chunks|_nuxt|_astro|immutable)\//;

/** The part of a path that stays the same on every machine and in every build. */
export function stableFile(path: string): string {
  const segments = (path.split(/[?#]/, 1)[0] ?? '').split('/');
  const name = stableFileName(segments.pop() ?? '', BUNDLE_DIRECTORY.test(path));
  // An inline script has the address of whichever page it ran in.
  if (/^https?:/.test(path) && !name.includes('.')) return '(page)';
  if (!CONVENTIONAL_NAME.test(name.replace(/-\*\./, '.'))) return name;
  const directory = segments.pop() ?? '';
  const isRoot = segments.length > 0 && ABOVE_THE_ROOT.test(segments.join('/'));
  return isRoot || DEPLOY_DIRECTORY.test(directory) ? name : `${directory}/${name}`;
}

function stableFileName(name: string, isBundled: boolean): string {
  const isWords = (hash: string) => WORDS.test(hash) && !(isBundled && /[A-Z]/.test(hash));
  const unhashed = name.replace(SHORT_HASH, (hash) => (isWords(hash) ? hash : '*'));
  return VOLATILE.reduce((text, [volatile, stable]) => text.replace(volatile, stable), unhashed);
}

/** A binary's name without its directory, version and extension: "libgtk" for "libgtk-3.so.0". */
export function stableBinary(path: string): string {
  const name = path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  return name.replace(/(?:-\d|\.(?:so|dylib|dll|exe|\d|[a-z]\.dylib)).*/, '');
}
