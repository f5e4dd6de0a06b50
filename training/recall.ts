/** Compares two texts, given by their places in the list of all wordings. */
export type Similarity = (a: number, b: number) => number;

export interface Search {
  /** The score of the nearest other wording of the same fault. */
  same: number;
  /** The scores of all wordings of other faults. */
  others: number[];
}

/** Searches with each wording in turn, among all the rest. */
export function searchAll(faults: string[][], similarity: Similarity): Search[] {
  const faultOf = faults.flatMap((wordings, fault) => wordings.map(() => fault));
  return faultOf.map((fault, query) => {
    const search: Search = { same: -Infinity, others: [] };
    faultOf.forEach((otherFault, place) => {
      if (place === query) return;
      const score = similarity(query, place);
      if (otherFault === fault) search.same = Math.max(search.same, score);
      else search.others.push(score);
    });
    return search;
  });
}

/** The share of searches with the same fault among the first results. A tie counts against. */
export function recallAt(results: number, searches: Search[]): number {
  const hits = searches.filter(
    ({ same, others }) => others.filter((score) => score >= same).length < results,
  );
  return hits.length / searches.length;
}
