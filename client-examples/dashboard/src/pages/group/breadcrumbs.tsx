import { Table } from '../../components';
import type { ShownOccurrenceQuery } from '../../generated/graphql';
import { LevelMark } from '../../triage/badges';
import { pairsOf } from './pairs';

interface Props {
  breadcrumbs: NonNullable<ShownOccurrenceQuery['occurrence']>['breadcrumbs'];
  errorTime: string;
}

function offset(time: string, errorTime: string): string {
  const seconds = (Date.parse(time) - Date.parse(errorTime)) / 1000;
  const size = Math.abs(seconds);
  return `${seconds > 0 ? '+' : '−'}${size < 120 ? `${size.toFixed(1)}s` : `${Math.round(size / 60)}m`}`;
}

export function Breadcrumbs({ breadcrumbs, errorTime }: Props) {
  if (breadcrumbs.length === 0) return null;
  return (
    <div>
      <h3>Breadcrumbs</h3>
      <Table label="Breadcrumbs" columns={['When', 'Category', 'What happened', 'Level']}>
        {breadcrumbs.map(({ timestamp, category, level, message, data }, index) => (
          <tr key={index}>
            <td className="muted">
              {timestamp && (
                <time dateTime={timestamp} title={timestamp}>
                  {offset(timestamp, errorTime)}
                </time>
              )}
            </td>
            <td>{category}</td>
            <td className="mono verbatim main-cell">
              {message}{' '}
              <span className="muted">
                {pairsOf(data)
                  .map(([name, value]) => `${name}=${value}`)
                  .join(' ')}
              </span>
            </td>
            <td className="small">{level && <LevelMark level={level} />}</td>
          </tr>
        ))}
      </Table>
    </div>
  );
}
