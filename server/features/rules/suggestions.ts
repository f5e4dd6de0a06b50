import type { RuleDraft } from '../../../plugins/rules/index.js';
import { draftRule } from '../../../plugins/rules/suggest/draft.js';
import { suggest, type Sample, type Suggestion } from '../../../plugins/rules/suggest/suggest.js';
import { parseError } from '../../engine/stacks/parse-error.js';
import { OCCURRENCES_PER_READ, rekey } from '../../groups/regroup/history.js';
import { pace } from '../../lib/pace.js';
import type { ProjectCascade } from '../../projects/project-cascades.js';
import type { Session } from '../../store/db/session.js';
import { latestOfKeys, latestOfProject } from '../../store/occurrences/history.js';
import { listOccurrences } from '../../store/occurrences/group-occurrences.js';
import { findOccurrences } from '../../store/occurrences/occurrences.js';

const MOST_KEYS = 10_000;
/** One group may have errors at any number of URLs, so its latest error alone shows too few. */
const RECENT_ERRORS = 2000;
const ERRORS_PER_DRAFT = 100;

/** Looks at the latest error of each of the largest keys, and at the project's latest errors. */
export async function suggestRules(
  session: Session,
  { projectId, cascade }: ProjectCascade,
): Promise<Suggestion[]> {
  const recentIds = await latestOfProject(session, projectId, RECENT_ERRORS);
  const keyIds = (await latestOfKeys(session, projectId)).slice(0, MOST_KEYS);
  const samples: Sample[] = [];
  for (const ids = [...new Set([...keyIds, ...recentIds])]; ids.length > 0;) {
    const found = await findOccurrences(session, ids.splice(0, OCCURRENCES_PER_READ));
    for (const { occurrence, event, key } of await rekey(cascade, [...found.values()])) {
      await pace();
      if (key.isDropped) continue;
      samples.push({
        groupId: occurrence.groupId,
        environment: key.environment,
        type: event.type,
        // What a saved rule has taken, a later one never sees.
        message: key.explanation.plugin === 'rules' ? undefined : event.message,
        url: key.marks?.groupedUrl === undefined ? event.url : undefined,
        origin: JSON.stringify([
          event.type,
          key.culprit,
          key.features.causes,
          event.fingerprint,
          event.groupKey,
        ]),
      });
    }
  }
  return suggest(samples, pace);
}

export async function draftRuleFor(
  session: Session,
  groupId: number,
): Promise<RuleDraft | undefined> {
  const latest = await listOccurrences(session, [groupId], { filter: {}, take: ERRORS_PER_DRAFT });
  const draft = draftRule((latest.get(groupId) ?? []).map(({ error }) => parseError(error)));
  return draft && { ...draft, groupId };
}
