// What an alert says, before it is given a format. It is also the JSON body.
import type { GroupEvent, Threshold } from '../../store/alerts/rule.js';
import type { Group } from '../../store/groups/groups.js';

export interface AlertGroup extends Pick<
  Group,
  'title' | 'culprit' | 'status' | 'level' | 'count' | 'userCount'
> {
  id: string;
  firstSeen: string;
  lastSeen: string;
  url: string;
  /** These three are of the error that the alert is about. */
  environment: string | null;
  release: string | null;
  location: string | null;
}

/** What a threshold or a spike found. */
export interface Figures extends Threshold {
  /** Of a spike: the group's errors in an average hour. */
  usual?: number;
}

export interface DigestData {
  count: number;
  counts: Partial<Record<GroupEvent, number>>;
  /** The list of groups. */
  url: string;
  /** Only the first of them. */
  alerts: { type: GroupEvent; group: AlertGroup }[];
}

export interface Alert {
  type: GroupEvent | 'digest' | 'webhook.test';
  timestamp: string;
  data: {
    project: { slug: string; name: string };
    /** A test and a digest have none. */
    group: AlertGroup | null;
    trigger?: Figures;
    digest?: DigestData;
  };
}
