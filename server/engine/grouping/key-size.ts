// A key's hash is made from all of its error. What is kept beside the hash is bounded here.
import { hash } from 'node:crypto';
import { truncate } from '../event/text.js';
import type { Explanation } from './key.js';
import type { Features } from './matcher.js';

/** In characters. Matchers compare only the first 400 words of a message. */
const ROOM = { template: 3000, ofCauses: 3000, frames: 4000, parts: 8000, leastText: 60 };
const MOST_IGNORED_FRAMES = 100;

/** Cuts the longest texts, so that all fit. Gives the same list if they do already. */
function fitted(texts: string[], room: number): string[] {
  if (texts.reduce((sum, { length }) => sum + length, 0) <= room) return texts;
  const longest = Math.max(Math.floor(room / texts.length), ROOM.leastText);
  return texts.map((text) => truncate(text, longest, '…'));
}

/** Features that were cut get a digest of the rest, and match only where that is equal. */
export function boundFeatures(features: Features): Features {
  if (features.digest !== undefined) return features;
  const given = [
    [features.template],
    features.causes.map(({ template }) => template),
    features.frames,
  ];
  const cut = [ROOM.template, ROOM.ofCauses, ROOM.frames].map((room, at) =>
    fitted(given[at] ?? [], room),
  );
  if (cut.every((texts, at) => texts === given[at])) return features;
  const [[template = ''] = [], ofCauses = [], frames = []] = cut;
  const kept = cut.flat();
  const rests = given
    .flat()
    .map((text, at) => (text === kept[at] ? '' : text.slice((kept[at]?.length ?? 0) - 1)));
  const { site } = features;
  return {
    ...features,
    template,
    causes: features.causes.map(({ type }, at) => ({ type, template: ofCauses[at] ?? '' })),
    frames,
    site: site && { ...site, frames: fitted(site.frames, ROOM.frames) },
    digest: hash('sha256', JSON.stringify(rests)).slice(0, 16),
  };
}

/** For a stored key. Its errors have the source lines, and all of their frames. */
export function boundExplanation(explanation: Explanation): Explanation {
  const ignoredFrames = explanation.ignoredFrames
    .slice(0, MOST_IGNORED_FRAMES)
    .map(({ frame, reason }) => ({ frame: { ...frame, source: undefined }, reason }));
  return { ...explanation, parts: fitted(explanation.parts, ROOM.parts), ignoredFrames };
}
