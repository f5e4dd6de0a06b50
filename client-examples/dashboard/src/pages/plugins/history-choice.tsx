import { useId } from 'react';
import { graphql, useQuery } from '../../api';
import { useSettled } from '../../api/use-settled';
import { RegroupEffects, SkippedErrors } from '../../components/regroup-effects';
import { counted } from '../../format/count';
import type {
  History,
  PreviewGroupingQuery,
  PreviewGroupingQueryVariables,
} from '../../generated/graphql';
import { useSession } from '../../session/session';
import { describeSettings } from './describe-settings';
import { describeTrial } from './describe-trial';

const PREVIEW = graphql(`
  query PreviewGrouping(
    $project: String!
    $source: String
    $options: JSON
    $settings: GroupingInput
    $remove: String
  ) {
    previewGrouping(
      project: $project
      source: $source
      options: $options
      settings: $settings
      remove: $remove
    ) {
      changedGroupCount
      carriedGroupCount
      plugin {
        name
        version
        isEnabled
        options
      }
      trial {
        triedCount
        failureCount
        dropCount
        firstFailure
      }
      regrouping {
        ...RegroupEffects
      }
    }
  }
`);

export type Change = Omit<PreviewGroupingQueryVariables, 'project'>;

const CHOICES: [History, string, string][] = [
  [
    'CARRY_OVER',
    'Carry groups over',
    'A group goes on if it is still one bug of its own. Other errors start new groups.',
  ],
  ['LEAVE', 'Leave groups as they are', 'An error whose key changes starts a new group.'],
  ['REGROUP', 'Regroup stored errors', 'Groups merge and split to match, in the background.'],
];

interface Props {
  change: Change | null;
  /** Why the form gives no change. */
  problem?: string;
  value: History;
  onChange: (history: History) => void;
}

export function HistoryChoice({ change, problem, value, onChange }: Props) {
  const id = useId();
  const { settled, isTyping } = useSettled(change);
  const variables = { project: useSession().project.slug, ...settled };
  const query = useQuery(PREVIEW, variables, { enabled: settled !== null });
  // An answer about another change, or from before the latest one, would mislead.
  const isBehind = change !== null && (isTyping || query.isFetching);
  const preview = change && !isBehind && !query.error && query.data?.previewGrouping;
  return (
    <>
      <fieldset className="stack history-choice">
        <legend>Existing groups</legend>
        {CHOICES.map(([choice, label, hint]) => (
          <div key={choice} className="check-field">
            <input
              id={id + choice}
              type="radio"
              name={id}
              checked={choice === value}
              aria-describedby={`${id}${choice}-hint`}
              onChange={() => onChange(choice)}
            />
            <label htmlFor={id + choice}>{label}</label>
            <p id={`${id}${choice}-hint`} className="muted small">
              {hint}
            </p>
          </div>
        ))}
      </fieldset>
      <section className="stack history-preview" aria-label="Preview" aria-busy={isBehind}>
        {preview ? (
          <Findings {...preview} history={value} />
        ) : (
          <p className="muted">
            {isBehind
              ? 'Trying it…'
              : change || problem
                ? `No preview. ${problem ?? query.error?.message ?? ''}`
                : 'A change is tried here on the latest errors.'}
          </p>
        )}
      </section>
    </>
  );
}

type Preview = PreviewGroupingQuery['previewGrouping'];

function Findings({ plugin, trial, history, ...preview }: Preview & { history: History }) {
  const options = describeSettings(plugin?.options);
  return (
    <>
      {plugin && !plugin.isEnabled && <StaysDisabled name={plugin.name} />}
      {trial && plugin?.isEnabled && (
        <p className={trial.failureCount > 0 ? 'problem' : undefined}>{describeTrial(trial)}</p>
      )}
      {plugin && options.length > 0 && (
        <p className="plugin-options">
          Options of version {plugin.version}:
          {options.map((option) => (
            <code key={option}>{option}</code>
          ))}
        </p>
      )}
      {history === 'REGROUP' ? (
        <RegroupEffects preview={preview.regrouping} />
      ) : (
        <NewKeys {...preview} isCarried={history === 'CARRY_OVER'} />
      )}
    </>
  );
}

function NewKeys({
  changedGroupCount,
  carriedGroupCount,
  regrouping,
  isCarried,
}: Omit<Preview, 'plugin' | 'trial'> & { isCarried: boolean }) {
  const carried = isCarried ? carriedGroupCount : 0;
  const left = changedGroupCount - carried;
  return (
    <>
      <p>
        <strong>No stored error moves.</strong>
        {carried > 0 && ` ${counted(carried, 'group')} would go on under new keys.`}
        {left > 0 && ` New errors of ${counted(left, 'group')} would go elsewhere.`}
        {regrouping.skipped &&
          ' Errors that a plugin fails on go to the next plugin, and may start groups.'}
        {changedGroupCount === 0 && !regrouping.skipped && ' Known errors keep their groups.'}
      </p>
      {regrouping.skipped && <SkippedErrors {...regrouping.skipped} />}
    </>
  );
}

export function StaysDisabled({ name }: { name: string }) {
  return (
    <p className="problem">
      {name} is disabled, and stays so. This version does not run until it is enabled.
    </p>
  );
}
