import { useState } from 'react';
import { graphql, request, useMutation, useQuery } from '../../api';
import { Badge, Button, Card, Loaded } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item, ItemList } from '../../components/item-list';
import type { ProjectWebhooksQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { Deliveries } from './deliveries';
import { SecretDialog } from './secret-dialog';
import { NEW_WEBHOOK, WebhookDialog, type WebhookDraft } from './webhook-dialog';

const WEBHOOKS = graphql(`
  query ProjectWebhooks($project: String!) {
    webhooks(project: $project) {
      id
      url
      format
      enabled
      onCreated
      onRegressed
      deliveries(first: 20) {
        id
        event
        state
        attempts
        createdAt
        nextAttemptAt
        lastError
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
const DELETE = graphql(`
  mutation DeleteWebhook($id: ID!) {
    deleteWebhook(id: $id)
  }
`);

export function Webhooks() {
  const query = useQuery(
    WEBHOOKS,
    { project: useSession().project.slug },
    { refetchInterval: 4000 },
  );
  const [draft, setDraft] = useState<WebhookDraft>();
  const [secret, setSecret] = useState<string>();
  return (
    <Card
      title="Webhooks"
      actions={<Button onClick={() => setDraft(NEW_WEBHOOK)}>New webhook</Button>}
    >
      <Loaded query={query}>
        {({ webhooks }) =>
          webhooks.length === 0 ? (
            <p className="muted">
              None yet. A webhook tells Slack, or a URL of yours, of new groups and regressions.
            </p>
          ) : (
            <ItemList label="Saved webhooks">
              {webhooks.map((webhook) => (
                <WebhookItem key={webhook.id} webhook={webhook} onEdit={() => setDraft(webhook)} />
              ))}
            </ItemList>
          )
        }
      </Loaded>
      {draft && (
        <WebhookDialog initial={draft} onCreated={setSecret} onClose={() => setDraft(undefined)} />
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

function WebhookItem({
  webhook,
  onEdit,
}: {
  webhook: ProjectWebhooksQuery['webhooks'][number];
  onEdit: () => void;
}) {
  const { id, url, format, enabled, onCreated, onRegressed, deliveries } = webhook;
  const test = useMutation(TEST);
  const events = [onCreated && 'new groups', onRegressed && 'regressions'].filter(Boolean);
  const actions = (
    <>
      <Button aria-label={`Edit ${url}`} onClick={onEdit}>
        Edit
      </Button>
      {enabled && (
        <Button
          variant="quiet"
          aria-label={`Test ${url}`}
          busy={test.isPending}
          onClick={() => test.mutate({ id })}
        >
          Test
        </Button>
      )}
      <ConfirmButton
        label="Delete"
        subject="this webhook"
        onConfirm={() => request(DELETE, { id })}
      >
        <p>{url} gets no more alerts, and its deliveries are deleted.</p>
      </ConfirmButton>
    </>
  );
  return (
    <Item name={url} badges={!enabled && <Badge tone="warning">Off</Badge>} actions={actions}>
      <p className="muted small">
        {format === 'SLACK' ? 'Slack messages' : 'JSON'} for {events.join(' and ') || 'no events'}
      </p>
      <Deliveries deliveries={deliveries} isEnabled={enabled} />
    </Item>
  );
}
