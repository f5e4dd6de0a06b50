/** Each point's neighbours, nearest first and without itself. */
export type Neighbourhoods = Map<number, number[]>;

/**
 * DBSCAN, with one addition: no cluster takes two points that share a mark. A point is a core if it
 * and its neighbours number `minSamples`. Points in no cluster are left out.
 */
export function dbscan(
  neighbourhoods: Neighbourhoods,
  minSamples: number,
  marksOf: (point: number) => Set<number> = () => new Set(),
): number[][] {
  const reachedFrom = (point: number) => {
    const neighbours = neighbourhoods.get(point) ?? [];
    return neighbours.length + 1 >= minSamples ? neighbours : [];
  };
  const taken = new Set<number>();
  const clusters: number[][] = [];
  for (const seed of neighbourhoods.keys()) {
    if (taken.has(seed)) continue;
    const members = new Set([seed]);
    const marks = new Set(marksOf(seed));
    // A set's iterator also visits what is added on the way.
    for (const member of members) {
      for (const point of reachedFrom(member)) {
        if (taken.has(point) || members.has(point)) continue;
        if ([...marksOf(point)].some((mark) => marks.has(mark))) continue;
        members.add(point);
        for (const mark of marksOf(point)) marks.add(mark);
      }
    }
    if (members.size < 2) continue;
    for (const member of members) taken.add(member);
    clusters.push([...members]);
  }
  return clusters;
}
