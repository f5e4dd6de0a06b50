import { useState } from 'react';
import { graphql, request, useMutation, useQuery } from '../../api';
import { Badge, Button, Card, Loaded, Time } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item, ItemList } from '../../components/item-list';
import { counted } from '../../format/count';
import type { WebhookFormat } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { draftOf, NEW_DRAFT, type AlertDraft, type SavedWebhook } from './alert-draft';
import './alerts.css';
import { Deliveries, DELIVERY_POLL_MS } from './deliveries';
import { SecretDialog } from './secret-dialog';
import { WebhookDialog } from './webhook-dialog';

const WEBHOOKS = graphql(`
  query ProjectWebhooks($project: String!) {
    canSendEmail(project: $project)
    webhooks(project: $project, formats: [JSON, SLACK, EMAIL, ASSIGNEE]) {
      id
      url
      format
      enabled
      onCreated
      onRegressed
      recipients
      environments
      levels
      tags {
        name
        value
      }
      ignoreOlderThanHours
      digest
      threshold {
        count
        of
        minutes
      }
      spike {
        factor
        minimum
      }
      pausedUntil
      nextDigestAt
      failingCount
      outstandingDeliveries(first: 20) {
        totalCount
        nodes {
          ...DeliveryRow
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
      deliveries(first: 20, state: DELIVERED) {
        ...DeliveryRow
      }
    }
  }
`);
const TEST = graphql(`
  mutation TestWebhook($id: ID!) {
    testWebhook(id: $id) {
      id
    }
  }
`);
const SET_ENABLED = graphql(`
  mutation SetWebhookEnabled($id: ID!, $enabled: Boolean!) {
    updateWebhook(id: $id, input: { enabled: $enabled }) {
      id
    }
  }
`);
const DELETE = graphql(`
  mutation DeleteWebhook($id: ID!) {
    deleteWebhook(id: $id)
  }
`);

const FORMATS: Record<WebhookFormat, string> = {
  JSON: 'JSON',
  SLACK: 'Slack messages',
  EMAIL: 'E-mails',
  ASSIGNEE: "E-mails to a group's assignee",
};
const LIST = new Intl.ListFormat('en');

export function Webhooks() {
  const query = useQuery(
    WEBHOOKS,
    { project: useSession().project.slug },
    { refetchInterval: DELIVERY_POLL_MS },
  );
  const [draft, setDraft] = useState<AlertDraft>();
  const [secret, setSecret] = useState<string>();
  return (
    <Card
      title="Alerts"
      actions={<Button onClick={() => setDraft(NEW_DRAFT)}>New alert rule</Button>}
    >
      <Loaded query={query}>
        {({ webhooks }) =>
          webhooks.length === 0 ? (
            <p className="muted">
              None yet. A rule tells Slack, an e-mail address or a URL of yours of new groups,
              regressions and spikes.
            </p>
          ) : (
            <ItemList label="Alert rules">
              {webhooks.map((webhook) => (
                <WebhookItem
                  key={webhook.id}
                  webhook={webhook}
                  onEdit={() => setDraft(draftOf(webhook))}
                />
              ))}
            </ItemList>
          )
        }
      </Loaded>
      {draft && (
        <WebhookDialog
          initial={draft}
          canSendEmail={!!query.data?.canSendEmail}
          onCreated={setSecret}
          onClose={() => setDraft(undefined)}
        />
      )}
      {secret && !draft && (
        <SecretDialog
          title="The signing secret"
          use="Your receiver can verify each call with it, as Standard Webhooks describes."
          secret={secret}
          onClose={() => setSecret(undefined)}
        />
      )}
    </Card>
  );
}

function WebhookItem({ webhook, onEdit }: { webhook: SavedWebhook; onEdit: () => void }) {
  const { id, format, enabled, pausedUntil, nextDigestAt } = webhook;
  const test = useMutation(TEST);
  const setEnabled = useMutation(SET_ENABLED);
  const name = format === 'ASSIGNEE' ? 'Assignees' : webhook.recipients.join(', ') || webhook.url;
  const actions =
    format === 'ASSIGNEE' ? (
      <Button
        busy={setEnabled.isPending}
        onClick={() => setEnabled.mutate({ id, enabled: !enabled })}
      >
        {enabled ? 'Stop mailing assignees' : 'Mail assignees'}
      </Button>
    ) : (
      <>
        <Button aria-label={`Edit ${name}`} onClick={onEdit}>
          Edit
        </Button>
        {enabled && (
          <Button
            variant="quiet"
            aria-label={`Test ${name}`}
            busy={test.isPending}
            onClick={() => test.mutate({ id })}
          >
            Test
          </Button>
        )}
        <ConfirmButton
          label="Delete"
          subject="this alert rule"
          onConfirm={() => request(DELETE, { id })}
        >
          <p>{name} gets no more alerts, and its deliveries are deleted.</p>
        </ConfirmButton>
      </>
    );
  const badges = (!enabled || pausedUntil) && (
    <Badge tone="warning">{enabled ? 'Paused' : 'Off'}</Badge>
  );
  return (
    <Item name={name} badges={badges} actions={actions}>
      <p className="muted small">{describeRule(webhook)}</p>
      {enabled && pausedUntil && (
        <p className="small">
          The receiver asked for a pause. Nothing is sent until <Time exact value={pausedUntil} />.
        </p>
      )}
      {enabled && nextDigestAt && (
        <p className="small">
          Alerts are being gathered for a digest at <Time exact value={nextDigestAt} />.
        </p>
      )}
      <Deliveries webhook={webhook} />
    </Item>
  );
}

function describeRule(webhook: SavedWebhook): string {
  const { threshold, spike } = webhook;
  const events = [
    webhook.onCreated && 'new groups',
    webhook.onRegressed && 'regressions',
    threshold &&
      `${counted(threshold.count, threshold.of === 'USERS' ? 'user' : 'error')} in ${counted(threshold.minutes, 'minute')}`,
    spike && `spikes of ${spike.factor} times the average`,
  ].filter(Boolean);
  const filters = [
    webhook.environments.join(' or '),
    webhook.levels.join(' or ').toLowerCase(),
    ...webhook.tags.map(({ name, value }) => `${name}=${value}`),
  ].filter(Boolean);
  const only = filters.length > 0 ? ` Only ${filters.join(', ')}.` : '';
  return `${FORMATS[webhook.format]} for ${LIST.format(events.map(String)) || 'no events'}.${only}`;
}
