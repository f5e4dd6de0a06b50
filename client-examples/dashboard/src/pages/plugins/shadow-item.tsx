import { useState } from 'react';
import { graphql, request } from '../../api';
import { Badge, Button, Time, type Tone } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item } from '../../components/item-list';
import { RegroupEffects } from '../../components/regroup-effects';
import { counted } from '../../format/count';
import { labelOf } from '../../format/words';
import type { GroupingInput, ProjectShadowsQuery } from '../../generated/graphql';
import { ChangeDialog } from './change-dialog';
import { describeSettings } from './describe-settings';
import { StaysDisabled } from './history-choice';
import { recordOf } from './option-fields';

const PROMOTE = graphql(`
  mutation PromoteShadow($id: ID!, $history: History) {
    promoteShadow(id: $id, history: $history) {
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
  const { id, state, reason, source, plugin, options, report } = shadow;
  const [isPromoting, setPromoting] = useState(false);
  const changes = [...describeSettings(shadow.settings), ...describeSettings(shadow.options)];
  const actions = (
    <>
      <Button
        variant={state === 'FAILED' ? 'quiet' : 'primary'}
        aria-label="Promote this shadow"
        onClick={() => setPromoting(true)}
      >
        Promote
      </Button>
      {isPromoting && (
        <ChangeDialog
          title="Promote this shadow?"
          submitLabel="Promote"
          initialHistory="REGROUP"
          change={() => ({ source, options, settings: settingsInputOf(shadow.settings) })}
          save={async ({ history }) => {
            await request(PROMOTE, { id, history });
            return 'Promoted. It holds from the next error on.';
          }}
          onClose={() => setPromoting(false)}
        >
          <p className={state === 'FAILED' ? 'problem' : undefined}>
            {state === 'FAILED' && `This shadow failed. ${reason} `}Its change is made for real.
          </p>
        </ChangeDialog>
      )}
      <ConfirmButton
        label="Discard"
        subject="this shadow"
        variant={state === 'FAILED' ? 'primary' : 'quiet'}
        onConfirm={() => request(DISCARD, { id })}
      >
        <p>Its change and its report are deleted. Grouping stays as it is.</p>
      </ConfirmButton>
    </>
  );
  return (
    <Item
      name={
        plugin
          ? `${plugin.name}, version ${plugin.version}`
          : source
            ? 'A plugin'
            : 'Changed settings'
      }
      badges={<Badge tone={TONES[state]}>{labelOf(state)}</Badge>}
      actions={actions}
    >
      <p className="muted small">
        Started <Time value={shadow.createdAt} />
        {shadow.startedBy && ` by ${shadow.startedBy}`}
      </p>
      {plugin && !plugin.isEnabled && <StaysDisabled name={plugin.name} />}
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

/** A shadow gives its plugins by name, and the input lists them. */
function settingsInputOf(settings: unknown): GroupingInput {
  const { plugins, ...others } = recordOf(settings);
  return {
    ...others,
    plugins: Object.entries(recordOf(plugins)).map(([name, own]) => ({ ...recordOf(own), name })),
  };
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
