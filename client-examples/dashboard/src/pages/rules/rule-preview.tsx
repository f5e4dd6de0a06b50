import { EmptyState } from '../../components';
import { RegroupEffects } from '../../components/regroup-effects';
import { counted } from '../../format/count';
import { RULES_OFF } from './rules-off';
import type { RulePreviewState } from './use-rule-preview';

const MOST_RULES = 20;

type Result = NonNullable<RulePreviewState['result']>;

export function RulePreview({
  result,
  error,
  isBehind,
  regroups,
}: RulePreviewState & { regroups: boolean }) {
  return (
    <section className="stack rule-preview" aria-label="Preview" aria-busy={isBehind}>
      <div className="row spread">
        <h3>Preview</h3>
        <span role="status" className="muted small">
          {isBehind ? 'Trying it…' : ''}
        </span>
      </div>
      {result && <Findings {...result} regroups={regroups} />}
      {!result && !isBehind && (
        <EmptyState title={error ? 'No preview' : 'Nothing to try yet'}>
          {error
            ? 'The reason is under the text.'
            : 'As you type, it is tried on the latest errors.'}
        </EmptyState>
      )}
    </section>
  );
}

function Findings({
  rules,
  areRulesOff,
  deleted,
  dropped,
  regrouping,
  regroups,
}: Result & { regroups: boolean }) {
  const changesGroups = regrouping.mergeCount + regrouping.splitCount > 0;
  return (
    <>
      {areRulesOff && <p className="problem">{RULES_OFF}</p>}
      {deleted.length > 0 && (
        <div>
          <p className="problem">{counted(deleted.length, 'saved rule')} would be deleted:</p>
          <ul aria-label="Deleted rules" className="deleted-rules">
            {deleted.map(({ name }, index) => (
              <li key={index}>{name}</li>
            ))}
          </ul>
        </div>
      )}
      {rules.slice(0, MOST_RULES).map((trial, index) => (
        <Trial key={index} {...trial} isAlone={rules.length === 1} areRulesOff={areRulesOff} />
      ))}
      {rules.length > MOST_RULES && (
        <p className="muted">And {counted(rules.length - MOST_RULES, 'more rule')}.</p>
      )}
      {dropped.count > 0 && (
        <p className="problem">
          {counted(dropped.count, 'error')} would be dropped if they came now. Stored ones stay.
        </p>
      )}
      {changesGroups && !regroups && (
        <p className="muted">Stored errors stay in their groups. A regrouping would give:</p>
      )}
      <RegroupEffects preview={regrouping} />
    </>
  );
}

function Trial({
  rule,
  matches,
  isAlone,
  areRulesOff,
}: Result['rules'][number] & { isAlone: boolean; areRulesOff: boolean }) {
  const { count, groupCount, examples } = matches;
  const found =
    count === 0 ? 'no errors' : `${counted(count, 'error')} in ${counted(groupCount, 'group')}`;
  if (!isAlone)
    return (
      <p>
        <strong>{rule.name}</strong> {rule.enabled ? `matches ${found}` : 'is disabled'}
      </p>
    );
  return (
    <>
      <strong>Matches {found}</strong>
      {count === 0 && !areRulesOff && (
        <p className="muted">
          {rule.enabled
            ? 'Errors that an earlier rule takes are left out.'
            : 'This rule is disabled.'}
        </p>
      )}
      {examples.map(({ title, groupedUrl, occurrence }, index) => (
        <div key={index} className="rule-example">
          <code className="truncate">{occurrence?.message}</code>
          <span className="muted small truncate">→ {title}</span>
          {groupedUrl && (
            <span className="muted small truncate">
              {occurrence?.url} → {groupedUrl}
            </span>
          )}
        </div>
      ))}
    </>
  );
}
