// What every change promises, as checks that fit any state.
import { expect } from 'vitest';
import { finishJobs, regroup } from '../support/triage.js';

export async function readGroups(sheaf) {
  const fields = 'id title status occurrences(first: 200) { nodes { id } }';
  return (await sheaf.groups(fields, 'first: 100, sort: FIRST_SEEN')).map(
    ({ occurrences, ...group }) => ({ ...group, errorIds: occurrences.nodes.map(({ id }) => id) }),
  );
}

const EFFECTS = '(first: 60) { portions(first: 60) { group { id } count futureStatus } }';
export const REGROUPING = `{ merges${EFFECTS} splits${EFFECTS} skipped { count } }`;

const inOrder = (texts) => texts.toSorted((a, b) => a.localeCompare(b));

const shapes = (effects) =>
  inOrder(
    effects
      .filter((portions) => portions.length > 1)
      .map((portions) =>
        inOrder(
          portions.map(
            ({ group, count, futureStatus }) => `${count} of ${group.id} ${futureStatus}`,
          ),
        ).join(', '),
      ),
  );

export async function expectAsPreviewed(sheaf, { merges, splits }, change) {
  const before = await readGroups(sheaf);
  await change();
  await finishJobs(sheaf);
  const after = await readGroups(sheaf);
  const portion = (group, future) => {
    const count = group.errorIds.filter((id) => future.errorIds.includes(id)).length;
    return count > 0 ? { group, count, futureStatus: future.status } : [];
  };
  const told = (effects) => shapes(effects.map(({ portions }) => portions));
  expect({ merges: told(merges), splits: told(splits) }).toEqual({
    merges: shapes(after.map((future) => before.flatMap((group) => portion(group, future)))),
    splits: shapes(before.map((group) => after.flatMap((future) => portion(group, future)))),
  });
}

export async function expectRegroupingToChangeNothing(sheaf) {
  const read = () =>
    sheaf.groups('id title count activity { totalCount }', 'first: 100, sort: FIRST_SEEN');
  const before = await read();
  const { previewRegroup } = await sheaf.query(
    '{ previewRegroup(project: "default") { mergeCount splitCount } }',
  );
  await regroup(sheaf);
  expect(await read()).toEqual(before);
  expect(previewRegroup).toEqual({ mergeCount: 0, splitCount: 0 });
}

export async function expectUndoToRestore(sheaf, change, undo) {
  const before = await readGroups(sheaf);
  await undo(await change());
  await finishJobs(sheaf);
  expect(await readGroups(sheaf)).toEqual(before);
}

/** Follows a project from change to change. */
export class OpenBugs {
  #openIds = new Set();
  #closed = new Set();
  #standing = new Set();

  /** The groups that have taken errors off the open list, except to have them back as they were closed. */
  async hiding(sheaf) {
    const groups = await readGroups(sheaf);
    const name = ({ id, title, status }) => `${id} ${title} ${status}`;
    const closed = groups.filter(({ status }) => status !== 'OPEN');
    const hiding = closed
      .filter(({ errorIds }) => errorIds.some((id) => this.#openIds.has(id)))
      .filter((group) => !this.#closed.has(name(group)) || this.#standing.has(name(group)));
    this.#standing = new Set(closed.map(name));
    for (const group of closed) this.#closed.add(name(group));
    this.#openIds = new Set(
      groups.flatMap(({ status, errorIds }) => (status === 'OPEN' ? errorIds : [])),
    );
    return hiding;
  }
}
