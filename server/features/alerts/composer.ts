import { encodeGlobalID } from '@pothos/plugin-relay';
import { parseError } from '../../engine/stacks/parse-error.js';
import { mapPaced } from '../../lib/pace.js';
import type { Digest, Notice, Outgoing } from '../../store/alerts/digests.js';
import type { Database } from '../../store/db/database.js';
import { findGroups } from '../../store/groups/group-list.js';
import type { StoredError } from '../../store/occurrences/occurrence-codec.js';
import type { Webhook } from '../../store/projects/webhooks.js';
import type { NewDelivery } from '../../store/queues/deliveries.js';
import type { Alert, AlertGroup, Figures } from './alert.js';
import { slackBody } from './slack-body.js';

type Addressee = Webhook & { project: Alert['data']['project'] };

export interface Finding extends Notice {
  figures?: Figures;
  /** The assignee that it is for. */
  personId?: number;
}

/** Writes deliveries. They show groups as they are now. */
export class Composer {
  readonly #database: Database;
  readonly #serverUrlFor: (webhook: Webhook) => string;

  constructor(database: Database, serverUrlFor: (webhook: Webhook) => string) {
    this.#database = database;
    this.#serverUrlFor = serverUrlFor;
  }

  /** Leaves out those whose group is gone. */
  async alerts(webhook: Addressee, findings: Finding[]): Promise<Outgoing[]> {
    return mapPaced(await this.#withGroups(webhook, findings), (finding) => {
      const { event, groupId, errorId, personId, group, figures } = finding;
      const written = deliveryOf(webhook, event, { group, trigger: figures });
      const delivery = { ...written, groupId, personId, errorIds: quotedBy([finding]) };
      return { event, groupId, errorId, delivery };
    });
  }

  async digest(webhook: Addressee, { counts, first }: Digest): Promise<NewDelivery> {
    const listed = await this.#withGroups(webhook, first);
    const digest = {
      count: counts.reduce((sum, { count }) => sum + count, 0),
      counts: Object.fromEntries(counts.map(({ event, count }) => [event, count])),
      url: this.#listUrl(webhook),
      alerts: listed.map(({ event, group }) => ({ type: event, group })),
    };
    return { ...deliveryOf(webhook, 'digest', { digest }), errorIds: quotedBy(listed) };
  }

  #listUrl(webhook: Addressee): string {
    return `${this.#serverUrlFor(webhook)}/projects/${webhook.project.slug}/groups`;
  }

  async #withGroups(webhook: Addressee, findings: Finding[]) {
    if (findings.length === 0) return [];
    await this.#database.tallies.awaitCurrent([webhook.projectId]);
    const groups = await findGroups(
      this.#database,
      findings.map(({ groupId }) => groupId),
    );
    const errors = await this.#database.occurrences.find(
      findings.flatMap(({ errorId }) => errorId ?? []),
    );
    const described = await mapPaced(findings, (finding) => {
      const found = groups.get(finding.groupId);
      if (!found) return [];
      const id = encodeGlobalID('Group', found.id);
      const error = errors.get(finding.errorId ?? 0)?.error;
      const group: AlertGroup = {
        id,
        title: found.title,
        culprit: found.culprit,
        status: found.status,
        level: found.level,
        count: found.count,
        userCount: found.userCount,
        firstSeen: found.firstSeen.toISOString(),
        lastSeen: found.lastSeen.toISOString(),
        url: `${this.#listUrl(webhook)}/${id}`,
        environment: error?.environment ?? null,
        release: error?.release ?? null,
        location: (error && locationOf(error)) ?? null,
      };
      return [{ ...finding, errorId: error ? finding.errorId : null, group }];
    });
    return described.flat();
  }
}

/** An e-mail is stored as JSON too, so what scrubs the one scrubs the other. */
export function deliveryOf(
  { project: { slug, name }, format }: Addressee,
  type: Alert['type'],
  data: Partial<Alert['data']> = {},
): NewDelivery {
  const timestamp = new Date().toISOString();
  const alert = { type, timestamp, data: { project: { slug, name }, group: null, ...data } };
  return { event: type, body: JSON.stringify(format === 'SLACK' ? slackBody(alert) : alert) };
}

function quotedBy(notices: Notice[]): number[] {
  return notices.flatMap(({ errorId }) => errorId ?? []);
}

/** The innermost line of the application's own code, or else of any. */
function locationOf(error: StoredError): string | undefined {
  const frames = parseError(error).frames.filter(({ file }) => file);
  const frame = frames.find(({ inApp }) => inApp) ?? frames[0];
  return frame?.line ? `${frame.file}:${frame.line}` : frame?.file;
}
