import { Badge, Table, type Tone } from '../../components';
import { counted, formatShare } from '../../format/count';
import { labelOf } from '../../format/words';
import type { Outcome, ShownExplanationFragment } from '../../generated/graphql';
import { nameOf, placeOf } from './frame-text';

const TONES: Partial<Record<Outcome, Tone>> = {
  KEYED: 'accent',
  MATCHED: 'accent',
  REFINED: 'accent',
  FAILED: 'danger',
};

/** A bare "Passed" reads as a test that succeeded. */
const verdictOf = (outcome: Outcome) => (outcome === 'PASSED' ? 'Passed on' : labelOf(outcome));

export function Explanation({ explanation }: { explanation: ShownExplanationFragment }) {
  const { plugin, version, parts, match, steps, ignoredFrames } = explanation;
  return (
    <>
      <p>
        The plugin <strong>{plugin}</strong>, at version {version}, made this key from:
      </p>
      <ul className="plain-list key-parts">
        {parts.map((part, index) => (
          <li key={index} className="mono verbatim">
            {part}
          </li>
        ))}
      </ul>
      {match && (
        <p className="notice">
          <strong>{match.plugin}</strong> found it {formatShare(match.score)} like{' '}
          {match.key ? `“${match.key.title}”` : 'a deleted key'}: {match.reason}
        </p>
      )}
      <Table label="Verdicts" columns={['Plugin', 'Verdict', 'Reason']}>
        {steps.map((step, index) => (
          <tr key={index}>
            <td className="truncate short-cell">{step.plugin}</td>
            <td>
              <Badge tone={TONES[step.outcome]}>{verdictOf(step.outcome)}</Badge>
            </td>
            <td className="main-cell">
              {step.reason} {step.parts && <code>{step.parts.join(' · ')}</code>}
            </td>
          </tr>
        ))}
      </Table>
      {ignoredFrames.length > 0 && (
        <details>
          <summary>{counted(ignoredFrames.length, 'frame')} left out</summary>
          <Table label="Frames left out" columns={['Frame', 'Reason']}>
            {ignoredFrames.map(({ frame, reason }, index) => (
              <tr key={index}>
                <td className="mono verbatim">
                  {nameOf(frame)} <span className="muted">{placeOf(frame)}</span>
                </td>
                <td>{reason}</td>
              </tr>
            ))}
          </Table>
        </details>
      )}
    </>
  );
}
