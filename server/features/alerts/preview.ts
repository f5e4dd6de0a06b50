import { keepPassing } from '../../store/alerts/causes.js';
import { listNewGroups, listRegressions } from '../../store/alerts/history.js';
import { countPassingErrors } from '../../store/alerts/recent-counts.js';
import { hasFilter, leavesOutErrors, type AlertRule } from '../../store/alerts/rule.js';
import type { Session } from '../../store/db/session.js';
import type { WebhookSettings } from '../../store/projects/webhooks.js';
import { DAY_MS } from '../../store/tallies/hours.js';
import { countEpisodes } from './triggers/count-episodes.js';
import { triggersOf } from './triggers/trigger.js';

const WEEK_MS = 7 * DAY_MS;
const MOST_COUNTED = 10_000;

export interface AlertPreview {
  created: number;
  regressed: number;
  threshold: number;
  spike: number;
  caveats: string[];
}

/** Counts the alerts that a rule would have raised in the last week. It needs current tallies. */
export async function previewAlerts(
  session: Session,
  projectId: number,
  { onCreated, onRegressed }: Pick<WebhookSettings, 'onCreated' | 'onRegressed'>,
  rule: AlertRule,
): Promise<AlertPreview> {
  const until = new Date();
  const since = new Date(until.getTime() - WEEK_MS);
  const preview: AlertPreview = { created: 0, regressed: 0, threshold: 0, spike: 0, caveats: [] };
  const { caveats } = preview;

  if (onCreated) {
    const ids = await listNewGroups(session, projectId, rule, since, MOST_COUNTED);
    const counts = hasFilter(rule) && (await countPassingErrors(session, projectId, ids, rule, {}));
    preview.created = counts ? [...counts.values()].filter(Boolean).length : ids.length;
    if (ids.length === MOST_COUNTED)
      caveats.push(`Only the latest ${MOST_COUNTED} new groups were looked at.`);
  }

  if (onRegressed) {
    const all = await listRegressions(session, projectId, since, MOST_COUNTED);
    const causeIds = all.flatMap(([, errorId]) => errorId ?? []);
    const passing = leavesOutErrors(rule) && (await keepPassing(session, causeIds, rule));
    preview.regressed = passing ? causeIds.filter((id) => passing.has(id)).length : all.length;
    const others = all.length - preview.regressed;
    if (others > 0) {
      caveats.push(
        `Regressions by an error that the rule leaves out, or that is no longer stored, are not counted (${others}). A later error may have raised their alert.`,
      );
    }
    if (all.length === MOST_COUNTED)
      caveats.push(`Only ${MOST_COUNTED} regressions were looked at.`);
  }

  for (const trigger of triggersOf(rule)) {
    const name = trigger.event === 'group.spike' ? 'spike' : 'threshold';
    const found = await countEpisodes(session, projectId, rule, trigger, { since, until });
    preview[name] = found.count;
    if (found.estimated > 0) {
      caveats.push(
        `For the ${name}, large or pruned groups (${found.estimated}) were estimated from hourly counts, which know nothing of short bursts, tags or users.`,
      );
    }
    if (found.skipped > 0)
      caveats.push(`For the ${name}, there were too many groups: ${found.skipped} were left out.`);
  }
  return preview;
}
