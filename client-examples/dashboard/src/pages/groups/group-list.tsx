import { useMemo, useState } from 'react';
import { Link } from 'wouter';
import { Button, EmptyState, toast } from '../../components';
import { useShortcuts } from '../../components/use-shortcuts';
import type { GroupListQuery, GroupStatus } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { sectionPath } from '../../shell/paths';
import { assign, ME, type Assignee } from '../../triage/assign';
import { merge } from '../../triage/merge';
import { setStatus, UNTIL_NEXT_RELEASE } from '../../triage/set-status';
import { useAction } from '../../triage/use-action';
import { ApproximateNote } from './approximate-note';
import { BulkActions } from './bulk-actions';
import { GroupColumns, GroupRow } from './group-row';
import type { ListAddress } from './list-address';
import { GroupTotal } from './group-total';
import { OtherStatuses } from './other-statuses';
import { useAttention } from './use-attention';
import { useHeldRows } from './use-held-rows';
import { useLeftRows } from './use-left-rows';
import type { ListedGroup } from './use-live-groups';
import { useRowFocus } from './use-row-focus';
import { useRowMatches } from './use-row-matches';
import { useTwinDifferences } from './use-twin-differences';

interface Props {
  groups: GroupListQuery['groups'];
  address: ListAddress;
  /** These are still the groups of the address before. */
  isStale: boolean;
  /** They were read since the page was opened, and are not from the cache. */
  isCurrent: boolean;
  /** Someone is working with what lies under the list, which a new row would move. */
  hasAttentionBelow: boolean;
}

export function GroupList({ groups, address, isStale, isCurrent, hasAttentionBelow }: Props) {
  const {
    viewer: { mayTriage, person },
    project,
  } = useSession();
  const view = `${address.text} ${isStale}`;
  const [selection, setSelection] = useState({ view, ids: [] as string[] });
  const chosenIds = selection.view === view ? selection.ids : [];
  const { hasAttention, hasFocus, handlers } = useAttention();
  const listed = useMemo(() => groups.edges.map(({ node }) => node), [groups.edges]);
  const [isSelectionGone, setSelectionGone] = useState(false);
  const isHeld = hasAttention || hasAttentionBelow || (chosenIds.length > 0 && !isSelectionGone);
  const held = useHeldRows(listed, isHeld, view);
  const left = useLeftRows(held.rows.map(({ id }) => id).filter(held.hasLeft));
  const isGone = (id: string) => left.fates.has(id);
  const rows = held.rows.map((row) => left.groups.get(row.id) ?? row);
  const rowIds = rows.map(({ id }) => id);
  const selectedIds = new Set(chosenIds.filter((id) => rowIds.includes(id) && !isGone(id)));
  if (isSelectionGone !== (chosenIds.length > 0 && selectedIds.size === 0))
    setSelectionGone(!isSelectionGone);
  const matches = useRowMatches(rowIds, groups.edges, address, isStale);
  const { bodyProps, focusedIndex, move } = useRowFocus(rowIds, isCurrent);
  const differences = useTwinDifferences(rows);
  const action = useAction();
  const selectable = rows.filter(({ id }) => !isGone(id));
  const selected = rows.filter(({ id }) => selectedIds.has(id));
  /** Selected rows that an action has taken. They stay ticked until it ends. */
  const [taken] = useState(() => new Set<string>());

  function select(chosen: ListedGroup[]): void {
    setSelection({ view, ids: chosen.map(({ id }) => id) });
  }

  function showLatest(): void {
    held.showLatest();
    select(selected.filter(({ id }) => !held.hasLeft(id)));
  }

  function toggle(group: ListedGroup | undefined): void {
    select(selectable.filter((row) => selectedIds.has(row.id) !== (row === group)));
  }

  /**
   * Acts on the selection, or else on the focused row. The largest goes first, to lead a merge.
   * `change` gives false if the person called it off.
   */
  function act(verb: string, change: (ids: string[]) => Promise<boolean | void>): void {
    const focused = rows.filter((_, at) => at === focusedIndex());
    const untaken = selected.filter(({ id }) => !taken.has(id));
    const chosen = untaken.length > 0 ? untaken : focused;
    // If the selection is gone, the focused row must not stand in for it.
    if (isSelectionGone || chosen.some(({ id }) => isGone(id))) {
      toast('Nothing was changed: what you chose has been merged or deleted.', { isFailure: true });
      select([]);
      return;
    }
    const ids = chosen.toSorted((a, b) => b.count - a.count).map(({ id }) => id);
    if (ids.length === 0 || (verb === 'merge' && ids.length < 2)) return;
    const isQueued = action.queue(`${verb} ${ids.toSorted().join()}`, async () => {
      try {
        if ((await change(ids)) === false) return;
        held.markHandled(ids);
        setSelection((now) => ({
          ...now,
          ids: now.ids.filter((id) => !ids.includes(id) && !isGone(id)),
        }));
      } finally {
        for (const { id } of untaken) taken.delete(id);
      }
    });
    if (isQueued) for (const { id } of untaken) taken.add(id);
  }

  const changeStatus = (status: GroupStatus) => act(status, (ids) => setStatus(ids, status));
  const resolveInNextRelease = () =>
    act('next release', (ids) => setStatus(ids, 'RESOLVED', UNTIL_NEXT_RELEASE));
  const assignTo = (to: Assignee | undefined) => act(`assign ${to?.id}`, (ids) => assign(ids, to));
  const mergeSelected = () => act('merge', merge);
  useShortcuts({
    j: () => move(1),
    k: () => move(-1),
    // Elsewhere the arrows scroll the page.
    ...(hasFocus && { ArrowDown: () => move(1), ArrowUp: () => move(-1) }),
    n: showLatest,
    ...(mayTriage && {
      x: () => toggle(rows[focusedIndex()]),
      Escape: () => select([]),
      r: () => changeStatus('RESOLVED'),
      m: () => changeStatus('MUTED'),
      o: () => changeStatus('OPEN'),
      t: !!person && (() => assignTo(ME)),
      g: selected.length > 1 && mergeSelected,
    }),
  });

  return (
    <div className="card group-list" aria-busy={isStale}>
      <div className="group-toolbar">
        {mayTriage && rows.length > 0 && (
          <input
            type="checkbox"
            aria-label="Select all"
            checked={selected.length > 0 && selected.length === selectable.length}
            onChange={({ target }) => select(target.checked ? selectable : [])}
          />
        )}
        {selected.length > 0 ? (
          <BulkActions
            selected={selected}
            busy={action.isPending}
            onStatus={changeStatus}
            onNextRelease={resolveInNextRelease}
            onMerge={mergeSelected}
            onAssign={assignTo}
          />
        ) : (
          <>
            <GroupTotal address={address} />
            <OtherStatuses address={address} />
            <ApproximateNote matches={[...matches.values()]} />
          </>
        )}
        <span role="status" className="waiting">
          {held.waitingCount > 0 && (
            <Button variant="primary" onClick={showLatest}>
              Show {held.waitingCount} new
            </Button>
          )}
        </span>
      </div>
      <div {...handlers}>
        {rows.length === 0 ? (
          <EmptyState title={address.text ? 'No groups match' : 'Nothing is open'}>
            <Link href={`${sectionPath(project.slug, 'groups')}?status=all`}>Show all groups</Link>
          </EmptyState>
        ) : (
          <table aria-label="Groups">
            <GroupColumns isSelectable={mayTriage} />
            <tbody {...bodyProps}>
              {rows.map((group) => (
                <GroupRow
                  key={group.id}
                  group={group}
                  difference={differences.get(group.id)}
                  fate={left.fates.get(group.id)}
                  matches={matches.get(group.id)}
                  carried={address.carried}
                  environment={address.errorFilter.environment}
                  isSelected={selectedIds.has(group.id)}
                  onToggle={mayTriage ? () => toggle(group) : undefined}
                />
              ))}
            </tbody>
          </table>
        )}
      </div>
    </div>
  );
}
