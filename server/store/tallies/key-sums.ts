import type { Circumstances } from '../../engine/event/error-event.js';
import { rankOf } from '../../engine/event/level.js';
import { routeOf } from '../../engine/event/search-words.js';
import type { StoredMarks } from '../occurrences/stored-marks.js';
import { summed } from './counts.js';
import { visitFacets, type FacetCount } from './facets.js';
import { dayOf, hourOf } from './hours.js';
import { NO_ROUTE, type RoutesOfKeys } from './routes.js';
import type { Visit } from './user-counts.js';

export interface PlacedError {
  keyId: number;
  groupId: number;
  error: Circumstances & StoredMarks;
  /** Set where it only changes keys: looking for its user in every key of the group is then waste. */
  staysInGroup?: boolean;
}

export type Totals = { id: number; count: number; level: number; firstSeen: Date; lastSeen: Date };

export function emptyTotals(id: number, timestamp: Date): Totals {
  return { id, count: 0, level: 0, firstSeen: timestamp, lastSeen: timestamp };
}

export function addToTotals(totals: Totals, timestamp: Date, level: number): void {
  totals.count += 1;
  totals.level = Math.max(totals.level, level);
  if (timestamp.getTime() < totals.firstSeen.getTime()) totals.firstSeen = timestamp;
  if (timestamp.getTime() > totals.lastSeen.getTime()) totals.lastSeen = timestamp;
}

type HourCount = Record<'keyId' | 'hour' | 'level' | 'count', number> &
  Record<'release' | 'environment' | 'app', string>;

interface OfKey {
  groupId: number;
  changesGroup: boolean;
  totals: Totals;
  hours: Map<string, HourCount>;
  users: Map<string, number>;
  routes: Set<string>;
  facets: Map<string, Map<string, FacetCount>>;
  /** The rows of its last error, in order. The next has most of the same. */
  latest: FacetCount[];
}

/** What some errors come to in their keys' tallies. It keeps none of the errors. */
export class KeySums {
  readonly facets: FacetCount[] = [];
  readonly #keys = new Map<number, OfKey>();
  #errors = 0;
  #otherRows = 0;

  constructor(placed: PlacedError[] = []) {
    this.add(placed);
  }

  get errors(): number {
    return this.#errors;
  }

  /** How many rows the sums would change. */
  get rows(): number {
    return this.#keys.size + this.#otherRows + this.facets.length;
  }

  get totals(): Totals[] {
    return [...this.#keys.values()].map(({ totals }) => totals);
  }

  get hours() {
    return [...this.#keys.values()].flatMap(({ hours }) => [...hours.values()]);
  }

  get days() {
    const days = this.hours.map(({ hour, ...row }) => ({ ...row, day: dayOf(hour) }));
    return summed(days, ({ count: _count, ...identity }) => Object.values(identity).join('\0'));
  }

  get routes(): RoutesOfKeys {
    return new Map([...this.#keys].map(([keyId, { routes }]) => [keyId, routes]));
  }

  get users() {
    return [...this.#keys].flatMap(([keyId, { users }]) =>
      [...users].map(([userId, count]) => ({ keyId, userId, count })),
    );
  }

  get visits(): Visit[] {
    return [...this.#keys.values()].flatMap(({ groupId, changesGroup, users }) =>
      changesGroup ? [...users.keys()].map((userId) => ({ groupId, userId })) : [],
    );
  }

  add(placed: PlacedError[]): void {
    this.#errors += placed.length;
    for (const one of placed) {
      const { keyId, error } = one;
      const key = this.#keys.get(keyId) ?? this.#open(one);
      key.changesGroup ||= !one.staysInGroup;
      addToTotals(key.totals, error.timestamp, rankOf(error.level));
      this.#hourOf(key, error).count += 1;
      if (error.userId !== undefined) this.#count(key.users, error.userId);
      key.routes.add(routeOf(error) ?? NO_ROUTE);
      let place = 0;
      visitFacets(error, (name, value) => {
        let row = key.latest[place];
        if (row?.name !== name || row.value !== value)
          key.latest[place] = row = this.#rowOf(key, name, value);
        row.count += 1;
        place += 1;
      });
    }
  }

  #open({ keyId, groupId, error }: PlacedError): OfKey {
    const key: OfKey = {
      groupId,
      changesGroup: false,
      totals: emptyTotals(keyId, error.timestamp),
      hours: new Map(),
      users: new Map(),
      routes: new Set(),
      facets: new Map(),
      latest: [],
    };
    this.#keys.set(keyId, key);
    return key;
  }

  #count<Value>(counts: Map<Value, number>, value: Value): void {
    const count = counts.get(value) ?? 0;
    if (count === 0) this.#otherRows += 1;
    counts.set(value, count + 1);
  }

  #hourOf({ hours, totals: { id: keyId } }: OfKey, error: Circumstances): HourCount {
    const { release = '', environment = '', app = '' } = error;
    const [hour, level] = [hourOf(error.timestamp), rankOf(error.level)];
    const name = `${hour} ${level}\0${release}\0${environment}\0${app}`;
    let row = hours.get(name);
    if (row) return row;
    hours.set(name, (row = { keyId, hour, release, environment, app, level, count: 0 }));
    this.#otherRows += 1;
    return row;
  }

  #rowOf({ facets, totals: { id: keyId } }: OfKey, name: string, value: string): FacetCount {
    let rows = facets.get(name);
    if (!rows) facets.set(name, (rows = new Map()));
    let row = rows.get(value);
    if (row) return row;
    rows.set(value, (row = { keyId, name, value, count: 0 }));
    this.facets.push(row);
    return row;
  }
}
