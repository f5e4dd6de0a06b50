import { EmptyState } from '../../components';
import { RegroupEffects } from '../../components/regroup-effects';
import { counted } from '../../format/count';
import type { RulePreviewState } from './use-rule-preview';

const MOST_RULES = 20;

type Result = NonNullable<RulePreviewState['result']>;

export function RulePreview({ result, error, isBehind }: RulePreviewState) {
  return (
    <section className="stack rule-preview" aria-label="Preview" aria-busy={isBehind}>
      <div className="row spread">
        <h3>Preview</h3>
        <span role="status" className="muted small">
          {isBehind ? 'Trying it…' : ''}
        </span>
      </div>
      {result && <Findings {...result} />}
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

function Findings({ rules, dropped, regrouping }: Result) {
  return (
    <>
      {rules.slice(0, MOST_RULES).map((trial, index) => (
        <Trial key={index} {...trial} isAlone={rules.length === 1} />
      ))}
      {rules.length > MOST_RULES && (
        <p className="muted">And {counted(rules.length - MOST_RULES, 'more rule')}.</p>
      )}
      {dropped.count > 0 && (
        <p className="problem">
          {counted(dropped.count, 'error')} would be dropped if they came now. Stored ones stay.
        </p>
      )}
      <RegroupEffects preview={regrouping} />
    </>
  );
}

function Trial({ rule, matches, isAlone }: Result['rules'][number] & { isAlone: boolean }) {
  const { count, groupCount, examples } = matches;
  const found =
    count === 0 ? 'no errors' : `${counted(count, 'error')} in ${counted(groupCount, 'group')}`;
  if (!isAlone)
    return (
      <p>
        <strong>{rule.name}</strong> matches {found}
      </p>
    );
  return (
    <>
      <strong>Matches {found}</strong>
      {count === 0 && <p className="muted">Errors that an earlier rule takes are left out.</p>}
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
