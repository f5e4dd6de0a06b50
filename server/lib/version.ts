interface Version {
  numbers: bigint[];
  /** Empty for a final release. */
  preRelease: string[];
  /** Unset where there is none, or it is no number, as a commit's hash is not. */
  build: bigint[] | undefined;
}

/** The number starts the text, or follows a name, as in `release-1.2` or `Shop/1.2`. */
const DOTTED = /(?:^|[\s/_-])v?(\d+(?:\.\d+)+)(.*)$/is;
/** A build number. Nothing but a suffix may follow, or the commit `3fa9c1e` would be version 3. */
const SINGLE = /(?:^v?|^[a-z]+[\s/_-]v?)(\d+)(-[a-z].*)?$/is;
/** As in `1.2.3+4`, `1.2.3+build.4` and `1.2.3 (4)`. */
const BUILD = /^[^+(]*[+(](?:build[. ]?)?(\d+(?:\.\d+)*)\)?$/i;

/** Labels that mean the release itself, as in Maven's `5.3.0.RELEASE`. */
const FINAL_LABELS = new Set(['final', 'release', 'ga']);
/** Labels of what comes after a release, as in Python's `1.0.post1`. */
const LATER_LABELS = new Set(['post', 'patch', 'hotfix', 'sp']);

function parse(text: string): Version | undefined {
  // The package of `app@1.2.3` does not order versions.
  const unnamed = text.slice(0, 512).replace(/^.*@/s, '').trim();
  const bare = unnamed.replace(/[+(].*/s, '').trim();
  const [, numbers, suffix = ''] = DOTTED.exec(bare) ?? SINGLE.exec(bare) ?? [];
  if (numbers === undefined) return undefined;
  const labels = suffix.toLowerCase().match(/\d+|[a-z]+/g) ?? [];
  return {
    numbers: numbers.split('.').map(BigInt),
    preRelease: labels.filter((label) => !FINAL_LABELS.has(label)),
    build: BUILD.exec(unnamed)?.[1]?.split('.').map(BigInt),
  };
}

export function isVersion(text: string): boolean {
  return parse(text) !== undefined;
}

/** Negative if `a` is the earlier, 0 if they are level, and NaN if either is not a version. */
export function compareVersions(a: string, b: string): number {
  const [first, second] = [parse(a), parse(b)];
  return first && second ? compareParsed(first, second) : NaN;
}

/** Lowest first. Level ones keep their order, and so do any that are not versions. */
export function byVersion<Item>(items: Item[], textOf: (item: Item) => string): Item[] {
  return items
    .map((item) => ({ item, version: parse(textOf(item)) }))
    .sort((a, b) => (a.version && b.version ? compareParsed(a.version, b.version) : 0))
    .map(({ item }) => item);
}

function compareParsed(first: Version, second: Version): number {
  return (
    compareNumbers(first.numbers, second.numbers) ||
    order(stageOf(first), stageOf(second)) ||
    compareLists(first.preRelease, second.preRelease, compareLabels) ||
    // A version that names no build stands for all of its builds.
    (first.build && second.build ? compareNumbers(first.build, second.build) : 0)
  );
}

/** Of level ones it prefers one with a build number, since a later build can pass that. */
export function latestVersion(texts: string[]): string | undefined {
  const hasBuild = (text: string) => Number(parse(text)?.build !== undefined);
  let latest: string | undefined;
  for (const text of texts.filter(isVersion)) {
    if (!latest || (compareVersions(text, latest) || hasBuild(text) - hasBuild(latest)) > 0) {
      latest = text;
    }
  }
  return latest;
}

function compareNumbers(a: bigint[], b: bigint[]): number {
  return compareLists(a, b, (x = 0n, y = 0n) => order(x, y));
}

function stageOf({ preRelease: [label] }: Version): number {
  if (label === undefined) return 0;
  return LATER_LABELS.has(label) ? 1 : -1;
}

/** As in Semantic Versioning: nothing, then numbers, then words. */
function compareLabels(a = '', b = ''): number {
  return /^\d/.test(a) && /^\d/.test(b) ? order(BigInt(a), BigInt(b)) : order(a, b);
}

function compareLists<Item>(a: Item[], b: Item[], compare: (a?: Item, b?: Item) => number): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const difference = compare(a[at], b[at]);
    if (difference !== 0) return difference;
  }
  return 0;
}

function order<Value extends bigint | number | string>(a: Value, b: Value): number {
  return Number(a > b) - Number(a < b);
}
