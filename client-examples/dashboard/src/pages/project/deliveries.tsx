import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { graphql, useMutation, useQuery } from '../../api';
import { Badge, Button, Loaded, Time, type Tone } from '../../components';
import { counted, formatCount } from '../../format/count';
import { labelOf } from '../../format/words';
import type { DeliveryRowFragment } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import type { SavedWebhook } from './alert-draft';

export const DELIVERY_POLL_MS = 4000;

graphql(`
  fragment DeliveryRow on Delivery {
    id
    event
    state
    attempts
    createdAt
    nextAttemptAt
    lastError
    assignee
    group {
      id
      title
    }
  }
`);
const MORE = graphql(`
  query MoreDeliveries($id: ID!, $after: String!) {
    webhook(id: $id) {
      outstandingDeliveries(first: 100, after: $after) {
        nodes {
          ...DeliveryRow
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  }
`);
const RETRY = graphql(`
  mutation RetryDelivery($id: ID!) {
    retryDelivery(id: $id) {
      id
    }
  }
`);

const TONES: Record<DeliveryRowFragment['state'], Tone> = {
  DELIVERED: 'success',
  PENDING: 'warning',
  FAILED: 'danger',
};

export function Deliveries({ webhook }: { webhook: SavedWebhook }) {
  const { deliveries, outstandingDeliveries: outstanding, failingCount } = webhook;
  // Each is the cursor of a later page of the outstanding ones.
  const [cursors, setCursors] = useState<string[]>([]);
  if (deliveries.length === 0 && outstanding.totalCount === 0)
    return <p className="muted small">Nothing was sent in the last week.</p>;
  const waiting = outstanding.totalCount - failingCount;
  const after = outstanding.pageInfo.hasNextPage ? cursors.at(-1) : undefined;
  const page = (shown: Page) => (
    <>
      <DeliveryList label="Outstanding deliveries" webhook={webhook} deliveries={shown.nodes} />
      <div className="row">
        {after && (
          <Button variant="quiet" onClick={() => setCursors(cursors.slice(0, -1))}>
            Older
          </Button>
        )}
        {shown.pageInfo.hasNextPage && (
          <Button
            variant="quiet"
            onClick={() => setCursors([...cursors, shown.pageInfo.endCursor ?? ''])}
          >
            Newer
          </Button>
        )}
      </div>
    </>
  );
  return (
    <details>
      <summary>
        Latest deliveries{' '}
        {failingCount > 0 && <Badge tone="danger">{formatCount(failingCount)} failing</Badge>}{' '}
        {waiting > 0 && <Badge tone="warning">{formatCount(waiting)} waiting</Badge>}
        {outstanding.totalCount === 0 && <Badge tone="success">Delivered</Badge>}
      </summary>
      {after ? (
        <LaterPage id={webhook.id} after={after}>
          {page}
        </LaterPage>
      ) : (
        page(outstanding)
      )}
      <DeliveryList label="Delivered" webhook={webhook} deliveries={deliveries} />
    </details>
  );
}

type Page = Omit<SavedWebhook['outstandingDeliveries'], 'totalCount'>;

function LaterPage({
  id,
  after,
  children,
}: {
  id: string;
  after: string;
  children: (page: Page) => ReactNode;
}) {
  const query = useQuery(
    MORE,
    { id, after },
    { refetchInterval: DELIVERY_POLL_MS, keepPrevious: true },
  );
  return <Loaded query={query}>{({ webhook }) => children(webhook.outstandingDeliveries)}</Loaded>;
}

function DeliveryList({
  label,
  webhook,
  deliveries,
}: {
  label: string;
  webhook: SavedWebhook;
  deliveries: DeliveryRowFragment[];
}) {
  if (deliveries.length === 0) return null;
  return (
    <ul className="plain-list deliveries" aria-label={label}>
      {deliveries.map((delivery) => (
        <DeliveryRow key={delivery.id} delivery={delivery} webhook={webhook} />
      ))}
    </ul>
  );
}

function DeliveryRow({
  delivery,
  webhook,
}: {
  delivery: DeliveryRowFragment;
  webhook: SavedWebhook;
}) {
  const { slug } = useSession().project;
  const retry = useMutation(RETRY);
  const { id, state, group, assignee, lastError, nextAttemptAt } = delivery;
  const isSending = webhook.enabled && !webhook.pausedUntil;
  return (
    <li className="row">
      <Badge tone={TONES[state]}>{labelOf(state)}</Badge>
      <code>{delivery.event}</code>
      {group && <Link href={groupPath(slug, group.id)}>{group.title}</Link>}
      <span className="muted small">
        {assignee && `To ${assignee} · `}
        <Time value={delivery.createdAt} /> · {counted(delivery.attempts, 'attempt')}
      </span>
      {!isSending && state === 'PENDING' && (
        <span className="muted small">
          Waits until {webhook.enabled ? 'the pause is over' : 'the webhook is on'}
        </span>
      )}
      {lastError && <span className="problem">{lastError}</span>}
      {lastError && isSending && nextAttemptAt && (
        <span className="muted small">
          Next: <Time exact value={nextAttemptAt} />
        </span>
      )}
      {lastError && isSending && (
        <Button busy={retry.isPending} onClick={() => retry.mutate({ id })}>
          Retry
        </Button>
      )}
    </li>
  );
}
