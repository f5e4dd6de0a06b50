import type { SeenGroup, SeenProject } from 'sheaf/plugin';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
const TOGETHER_MS = 10 * MINUTE_MS;
/** When a project starts to report, all the bugs that it had already begin at once. */
const SETTLING_MS = 60 * MINUTE_MS;
/** So many of the groups that began before, and as many after, are always among the related. */
const ON_EACH_SIDE = 8;
const MOST_USUAL_GAPS = 3;
const MOST_CHANCE = 0.05;
/** A bad deploy starts unlike bugs together, and then says nothing of any two of them. */
const LEAST_SHARE_ALIKE = 2 / 3;

function gapMs(a: SeenGroup, b: SeenGroup): number {
  return Math.abs(a.firstSeen.getTime() - b.firstSeen.getTime());
}

/** A group that fails every second, and began minutes after the other, did not begin with it. */
function isOnTime(a: SeenGroup, b: SeenGroup): boolean {
  const { firstSeen, lastSeen, count } = a.firstSeen > b.firstSeen ? a : b;
  const usualGapMs =
    count > 1 ? (lastSeen.getTime() - firstSeen.getTime()) / (count - 1) : Infinity;
  return gapMs(a, b) <= Math.max(MINUTE_MS, MOST_USUAL_GAPS * usualGapMs);
}

export function doOverlap(a: SeenGroup, b: SeenGroup): boolean {
  const laterStart = Math.max(a.firstSeen.getTime(), b.firstSeen.getTime());
  return laterStart - Math.min(a.lastSeen.getTime(), b.lastSeen.getTime()) <= TOGETHER_MS;
}

/** Those of the alike groups that began with this one, where chance is unlikely to have done that. */
export function begunTogether(
  group: SeenGroup,
  related: SeenGroup[],
  alike: Set<SeenGroup>,
  project: SeenProject,
): Set<SeenGroup> {
  if (group.firstSeen.getTime() - project.firstSeen.getTime() < SETTLING_MS) return new Set();
  const crowd = nearestInTime(group, related).filter((other) => gapMs(group, other) <= TOGETHER_MS);
  const partners = crowd.filter((other) => alike.has(other));
  if (partners.length + 1 < LEAST_SHARE_ALIKE * (crowd.length + 1)) return new Set();
  return new Set(
    partners.filter((other) => {
      if (!isOnTime(group, other)) return false;
      const windowMs = 2 * Math.max(gapMs(group, other), MINUTE_MS);
      const expected = (project.newGroupsPerDay * windowMs) / DAY_MS;
      const found = partners.filter((one) => 2 * gapMs(group, one) <= windowMs).length;
      // It bounds the chance of so many in the window, if groups begin at random.
      return expected ** found <= MOST_CHANCE;
    }),
  );
}

/** The other related groups were chosen for being alike, and would make any crowd look so. */
function nearestInTime(group: SeenGroup, related: SeenGroup[]): SeenGroup[] {
  const inOrder = [group, ...related].sort(
    (a, b) => a.firstSeen.getTime() - b.firstSeen.getTime() || a.id - b.id,
  );
  const at = inOrder.indexOf(group);
  return inOrder
    .slice(Math.max(0, at - ON_EACH_SIDE), at + ON_EACH_SIDE + 1)
    .filter((one) => one !== group);
}

export function describeOnsets(a: SeenGroup, b: SeenGroup): string {
  const minutes = Math.ceil(gapMs(a, b) / MINUTE_MS);
  const span = minutes > 1 ? `${minutes} minutes` : 'a minute';
  return `They began within ${span} of each other, which is rare in this project.`;
}
