import { byVersion, isVersion } from '../../lib/version.js';

export interface Sighting {
  name: string;
  firstSeen: Date;
  /** It orders those that were first seen at the same time. */
  id: number;
}

/** `since` is when it, or any later release, was first seen. */
export type Ordered<Release> = Release & { since: Date };

/** Versions order only the releases of one series: those of one package, numbered in one way. */
function versionOf(name: string): { series: string; version: string } | undefined {
  const at = name.lastIndexOf('@');
  const [prefix, rest] = [name.slice(0, at + 1), name.slice(at + 1)];
  // A short commit hash has only digits about once in 27 times.
  if (/^\d{7}$/.test(rest)) return undefined;
  if (/^\d{4}-\d\d-\d\d(?!\d)/.test(rest) && !/[a-f]/i.test(rest))
    return { series: `${prefix} date`, version: rest.match(/\d+/g)?.join('.') ?? '' };
  if (!isVersion(rest)) return undefined;
  const label = /^(\D*?)[\s/_-]?v?\d/i.exec(rest)?.[1] ?? '';
  const isBuild = /^(?:\D*[^\dv])?\d+$/i.test(rest);
  return { series: `${prefix}${label} ${isBuild ? 'build' : 'version'}`, version: rest };
}

const bySight = (a: Sighting, b: Sighting) =>
  a.firstSeen.getTime() - b.firstSeen.getTime() || a.id - b.id;

/** Earliest first. Releases go by first sight, but none comes after a higher version of its series. */
export function orderReleases<Release extends Sighting>(releases: Release[]): Ordered<Release>[] {
  const allSeries = new Map<string, { release: Release; version: string }[]>();
  for (const release of releases.toSorted(bySight)) {
    const { series = `${release.id}`, version = '' } = versionOf(release.name) ?? {};
    const members = allSeries.get(series) ?? [];
    members.push({ release, version });
    allSeries.set(series, members);
  }
  const placed = [...allSeries.values()].flatMap((members) => {
    const rising = byVersion(members, ({ version }) => version);
    let anchor: Sighting | undefined;
    return rising.toReversed().map(({ release }, depth) => {
      if (!anchor || bySight(release, anchor) < 0) anchor = release;
      return { release, anchor, depth };
    });
  });
  return placed
    .sort((a, b) => bySight(a.anchor, b.anchor) || b.depth - a.depth)
    .map(({ release, anchor }) => ({ ...release, since: anchor.firstSeen }));
}
