import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Similarity } from './recall.js';
import { FEATURES, tfidf } from './tfidf.js';
import type { Labelled } from './titles.js';

const RESULTS = 5;
const ERRORS_PER_REPORT = 500;
const POLL_MS = 100;

const REPORT = `mutation ($project: String!, $errors: [ErrorInput!]!) {
  reportErrors(project: $project, errors: $errors) { groupId }
}`;
const PENDING = `query ($project: String!) { embedding(project: $project) { isOn pendingKeys } }`;
const SEARCH = `query ($project: String!, $text: String!) {
  searchGroups(project: $project, text: $text, first: ${RESULTS + 1}) { group { id } }
}`;

const reported = z.object({ reportErrors: z.array(z.object({ groupId: z.string() })) });
const pending = z.object({ embedding: z.object({ isOn: z.literal(true), pendingKeys: z.int() }) });
const hits = z.object({ searchGroups: z.array(z.object({ group: z.object({ id: z.string() }) })) });

/** Sends an operation to a server, with an empty project as `$project`, and gives its data. */
export type Ask = (operation: string, variables?: object) => Promise<unknown>;

/** A search by a text that has a duplicate, and whether one was among the first five others. */
export interface Outcome extends Labelled {
  isFound: boolean;
}

function queriesIn(texts: Labelled[]) {
  const counts = new Map<string, number>();
  for (const { label } of texts) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...texts.entries()].filter(([, { label }]) => counts.get(label) !== 1);
}

/** Reports each text as an error's message, and searches through `searchGroups`. */
export async function searchServer(ask: Ask, texts: Labelled[]): Promise<Outcome[]> {
  // Without a fingerprint, texts that differ only in their values would share a group.
  const errors = texts.map(({ message }, place) => ({ message, fingerprint: [`text ${place}`] }));
  const groupIds: string[] = [];
  while (errors.length > 0) {
    const answer = await ask(REPORT, { errors: errors.splice(0, ERRORS_PER_REPORT) });
    groupIds.push(...reported.parse(answer).reportErrors.map(({ groupId }) => groupId));
  }
  while (pending.parse(await ask(PENDING)).embedding.pendingKeys > 0) await sleep(POLL_MS);

  const outcomes: Outcome[] = [];
  for (const [own, query] of queriesIn(texts)) {
    const { searchGroups } = hits.parse(await ask(SEARCH, { text: query.message }));
    const places = searchGroups.map(({ group }) => groupIds.indexOf(group.id));
    const others = places.filter((place) => place !== own).slice(0, RESULTS);
    outcomes.push({ ...query, isFound: others.some((at) => texts[at]?.label === query.label) });
  }
  return outcomes;
}

/** Makes the same searches by comparing with every text. Of equals the earlier is first, as on a server. */
export function searchBy(similarity: Similarity, texts: Labelled[]): Outcome[] {
  return queriesIn(texts).map(([own, query]) => {
    const others = texts
      .flatMap(({ label }, at) => (at === own ? [] : { label, score: similarity(own, at) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, RESULTS);
    return { ...query, isFound: others.some(({ label }) => label === query.label) };
  });
}

/** The baseline: TF-IDF of character 3-5-grams. */
export function searchByTfidf(texts: Labelled[]): Outcome[] {
  const messages = texts.map(({ message }) => message);
  return searchBy(tfidf(messages, FEATURES['character 3-5-grams of words']), texts);
}

export function recallOf(outcomes: Outcome[]): number {
  return outcomes.filter(({ isFound }) => isFound).length / outcomes.length;
}

/**
 * How far one method's recall is ahead of another's on the same searches, and half the width of the
 * 95% interval. Duplicates tend to find each other or not, so each label counts as one sample.
 */
export function leadOf(outcomes: Outcome[], baseline: Outcome[]): { lead: number; margin: number } {
  const lead = recallOf(outcomes) - recallOf(baseline);
  const residuals = new Map<string, number>();
  for (const [place, { label, isFound }] of outcomes.entries()) {
    const gain = Number(isFound) - Number(baseline[place]?.isFound);
    residuals.set(label, (residuals.get(label) ?? 0) + gain - lead);
  }
  return { lead, margin: (1.96 * Math.hypot(...residuals.values())) / outcomes.length };
}
