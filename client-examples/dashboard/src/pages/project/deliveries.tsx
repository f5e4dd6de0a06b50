import { graphql, useMutation } from '../../api';
import { Badge, Button, Time, type Tone } from '../../components';
import { counted } from '../../format/count';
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
  isEnabled,
}: {
  deliveries: Delivery[];
  isEnabled: boolean;
}) {
  const retry = useMutation(RETRY);
  const [latest] = deliveries;
  if (!latest) return <p className="muted small">Nothing was sent in the last week.</p>;
  return (
    <details>
      <summary>
        Latest deliveries <StateBadge {...latest} />
      </summary>
      <ul className="plain-list deliveries" aria-label="Deliveries">
        {deliveries.map((delivery) => (
          <li key={delivery.id} className="row">
            <StateBadge {...delivery} />
            <code>{delivery.event}</code>
            <span className="muted small">
              <Time value={delivery.createdAt} /> · {counted(delivery.attempts, 'attempt')}
            </span>
            {!isEnabled && delivery.state === 'PENDING' && (
              <span className="muted small">Waits until the webhook is on</span>
            )}
            {delivery.lastError && (
              <>
                <span className="problem">{delivery.lastError}</span>
                {isEnabled && delivery.nextAttemptAt && (
                  <span className="muted small">
                    Next: <Time exact value={delivery.nextAttemptAt} />
                  </span>
                )}
                {isEnabled && (
                  <Button busy={retry.isPending} onClick={() => retry.mutate({ id: delivery.id })}>
                    Retry
                  </Button>
                )}
              </>
            )}
          </li>
        ))}
      </ul>
    </details>
  );
}
