import { useState } from 'react';
import { graphql, request } from '../../api';
import { Badge, Time, type Tone } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item } from '../../components/item-list';
import { RegroupEffects } from '../../components/regroup-effects';
import { RegroupToo } from '../../components/regroup-too';
import { counted } from '../../format/count';
import { labelOf } from '../../format/words';
import type { ProjectShadowsQuery } from '../../generated/graphql';
import { describeSettings } from './describe-settings';

const PROMOTE = graphql(`
  mutation PromoteShadow($id: ID!, $regroup: Boolean) {
    promoteShadow(id: $id, regroup: $regroup) {
      project {
        id
      }
    }
  }
`);
const DISCARD = graphql(`
  mutation DiscardShadow($id: ID!) {
    discardShadow(id: $id)
  }
`);

type Shadow = ProjectShadowsQuery['shadows'][number];

const TONES: Record<Shadow['state'], Tone> = {
  RUNNING: 'accent',
  FINISHED: 'neutral',
  FAILED: 'danger',
};

export function ShadowItem({ shadow }: { shadow: Shadow }) {
  const { id, state, reason, source, report } = shadow;
  const [regroup, setRegroup] = useState(true);
  const changes = [...describeSettings(shadow.settings), ...describeSettings(shadow.options)];
  const actions = (
    <>
      <ConfirmButton
        label="Promote"
        subject="this shadow"
        variant="primary"
        isDestructive={false}
        onConfirm={() => request(PROMOTE, { id, regroup })}
      >
        <p>Its change is made for real.</p>
        <RegroupToo checked={regroup} onChange={setRegroup} />
      </ConfirmButton>
      <ConfirmButton
        label="Discard"
        subject="this shadow"
        onConfirm={() => request(DISCARD, { id })}
      >
        <p>Its change and its report are deleted. Grouping stays as it is.</p>
      </ConfirmButton>
    </>
  );
  return (
    <Item
      name={source ? 'A plugin' : 'Changed settings'}
      badges={<Badge tone={TONES[state]}>{labelOf(state)}</Badge>}
      actions={actions}
    >
      <p className="muted small">
        Started <Time value={shadow.createdAt} />
        {shadow.startedBy && ` by ${shadow.startedBy}`}
      </p>
      {changes.map((change) => (
        <code key={change}>{change}</code>
      ))}
      {source && (
        <details>
          <summary>Source</summary>
          <pre>{source}</pre>
        </details>
      )}
      {reason && <p className={state === 'FAILED' ? 'problem' : 'muted'}>{reason}</p>}
      {state === 'RUNNING' && !report?.isCaughtUp && (
        <p role="status" className="muted">
          Reading stored errors…
        </p>
      )}
      {report && <Report {...report} />}
    </Item>
  );
}

function Report({ dropCount, failures, preview }: NonNullable<Shadow['report']>) {
  return (
    <>
      {dropCount > 0 && (
        <p className="problem">{counted(dropCount, 'error')} would have been dropped.</p>
      )}
      {failures.map(({ plugin, reason, count }) => (
        <p key={plugin + reason} className="problem">
          {plugin} failed {counted(count, 'time')}: {reason}
        </p>
      ))}
      <RegroupEffects preview={preview} />
    </>
  );
}
