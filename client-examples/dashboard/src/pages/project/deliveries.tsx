import { graphql, useMutation } from '../../api';
import { Badge, Button, Table, Time, type Tone } from '../../components';
import { labelOf } from '../../format/words';
import type { ProjectWebhooksQuery } from '../../generated/graphql';

const RETRY = graphql(`
  mutation RetryDelivery($id: ID!) {
    retryDelivery(id: $id) {
      id
    }
  }
`);

type Delivery = ProjectWebhooksQuery['webhooks'][number]['deliveries'][number];

const TONES: Record<Delivery['state'], Tone> = {
  DELIVERED: 'success',
  PENDING: 'warning',
  FAILED: 'danger',
};

const StateBadge = ({ state }: Delivery) => <Badge tone={TONES[state]}>{labelOf(state)}</Badge>;

export function Deliveries({
  deliveries,
  mayRetry,
}: {
  deliveries: Delivery[];
  mayRetry: boolean;
}) {
  const retry = useMutation(RETRY);
  const [latest] = deliveries;
  if (!latest) return <p className="muted small">Nothing was sent in the last week.</p>;
  return (
    <details>
      <summary>
        Latest deliveries <StateBadge {...latest} />
      </summary>
      <Table label="Deliveries" columns={['Event', 'Queued', 'State', 'Attempts', 'Last answer']}>
        {deliveries.map((delivery) => (
          <tr key={delivery.id}>
            <td>
              <code>{delivery.event}</code>
            </td>
            <td>
              <Time value={delivery.createdAt} />
            </td>
            <td>
              <StateBadge {...delivery} />
            </td>
            <td>{delivery.attempts}</td>
            <td>
              <div className="row spread">
                <span>
                  {delivery.lastError ?? delivery.lastStatus}
                  {delivery.lastError && delivery.nextAttemptAt && (
                    <span className="muted small">
                      {' '}
                      Next: <Time exact value={delivery.nextAttemptAt} />
                    </span>
                  )}
                </span>
                {mayRetry && delivery.state !== 'DELIVERED' && delivery.lastError && (
                  <Button busy={retry.isPending} onClick={() => retry.mutate({ id: delivery.id })}>
                    Retry
                  </Button>
                )}
              </div>
            </td>
          </tr>
        ))}
      </Table>
    </details>
  );
}
