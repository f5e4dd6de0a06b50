import { Badge, type Tone } from '../components';
import { labelOf } from '../format/words';
import type { GroupStatus, Level } from '../generated/graphql';

const STATUS_TONES: Record<GroupStatus, Tone> = {
  OPEN: 'accent',
  RESOLVED: 'success',
  MUTED: 'neutral',
  ARCHIVED: 'neutral',
};

export function StatusBadge({ status }: { status: GroupStatus }) {
  return <Badge tone={STATUS_TONES[status]}>{labelOf(status)}</Badge>;
}

export function LevelMark({ level }: { level: Level }) {
  return <span className={`level level-${level.toLowerCase()}`}>{labelOf(level)}</span>;
}
