import { useState } from 'react';
import { graphql, useQuery } from '../../api';
import { Button, Loaded, Time } from '../../components';
import { Bars } from '../../components/bars';
import { counted, formatCount } from '../../format/count';
import type { BucketSize } from '../../generated/graphql';
import type { Group } from './overview';

export const FREQUENCY = graphql(`
  query GroupFrequency($id: ID!, $bucket: BucketSize!) {
    group(id: $id) {
      frequency(bucket: $bucket) {
        start
        count
      }
    }
  }
`);

const SPANS: Record<BucketSize, string> = { MINUTE: '1h', HOUR: '24h', DAY: '30d', WEEK: '12w' };
const BUCKETS: BucketSize[] = ['MINUTE', 'HOUR', 'DAY', 'WEEK'];
const DAY_MS = 86_400_000;

const asTime = new Intl.DateTimeFormat(undefined, {
  weekday: 'short',
  hour: 'numeric',
  minute: '2-digit',
});
// Days and weeks are aligned in UTC.
const asDay = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  timeZone: 'UTC',
});

export function FrequencyChart({ group }: { group: Group }) {
  const [bucket, setBucket] = useState<BucketSize>(() =>
    Date.now() - Date.parse(group.lastSeen) < DAY_MS ? 'HOUR' : 'DAY',
  );
  const query = useQuery(FREQUENCY, { id: group.id, bucket }, { keepPrevious: true });
  return (
    <section className="card stack" aria-label="Frequency">
      <div className="row spread">
        <dl className="figures">
          <div>
            <dt>Errors</dt>
            <dd>{formatCount(group.count)}</dd>
          </div>
          <div>
            <dt>Users</dt>
            <dd>{formatCount(group.userCount)}</dd>
          </div>
          <div>
            <dt>First seen</dt>
            <dd>
              <Time value={group.firstSeen} />
            </dd>
          </div>
          <div>
            <dt>Last seen</dt>
            <dd>
              <Time value={group.lastSeen} />
            </dd>
          </div>
        </dl>
        <div role="group" aria-label="Span" className="segments">
          {BUCKETS.map((size) => (
            <Button
              key={size}
              variant="quiet"
              aria-pressed={size === bucket}
              onClick={() => setBucket(size)}
            >
              {SPANS[size]}
            </Button>
          ))}
        </div>
      </div>
      <Loaded query={query}>
        {(data) => <Chart buckets={data.group?.frequency ?? []} size={bucket} />}
      </Loaded>
    </section>
  );
}

function Chart({
  buckets,
  size,
}: {
  buckets: { start: string; count: number }[];
  size: BucketSize;
}) {
  const [active, setActive] = useState<number>();
  const counts = buckets.map(({ count }) => count);
  const format = size === 'DAY' || size === 'WEEK' ? asDay : asTime;
  const startOf = (bucket?: { start: string }) => bucket && format.format(new Date(bucket.start));
  const total = counts.reduce((sum, count) => sum + count, 0);
  const summary = `${counted(total, 'error')}, peak ${formatCount(Math.max(0, ...counts))} per ${size.toLowerCase()}`;
  const pointed = buckets[active ?? -1];
  return (
    <figure>
      <Bars className="chart" counts={counts} label={summary} active={active} onPoint={setActive} />
      <figcaption className="muted small">
        <span>{startOf(buckets[0])}</span>
        <span>{pointed ? `${startOf(pointed)}: ${counted(pointed.count, 'error')}` : summary}</span>
        <span className="wide-only">{startOf(buckets.at(-1))}</span>
      </figcaption>
    </figure>
  );
}
