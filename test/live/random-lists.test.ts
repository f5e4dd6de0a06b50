import { expect, test } from 'vitest';
import { draw } from '../planted/seeded.js';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { CHANGED } from '../support/live-list.js';
import { shareSheaf } from '../support/server.js';
import { mutation } from '../support/triage.js';

const newProject = shareSheaf();
const STEPS = 120;
const FILTERS = [
  {},
  { status: ['OPEN'] },
  { status: ['MUTED', 'RESOLVED'] },
  { status: ['OPEN'], release: '2' },
  { level: ['WARNING'] },
];

async function listOf(sheaf, filter) {
  const { groups } = await sheaf.query(
    `query ($project: String!, $filter: GroupFilter) {
      groups(project: $project, filter: $filter, first: 100) { feedCursor nodes { id title count status } }
    }`,
    { filter },
  );
  const rows = new Map(groups.nodes.map(({ id, ...row }) => [id, row]));
  return { rows, after: groups.feedCursor };
}

/** A client that trusts the kinds: it ignores an UPDATED for a row that it lacks. */
async function keepList(sheaf, filter) {
  const list = await listOf(sheaf, filter);
  let heard;
  function take(most = Infinity) {
    expect(heard.errors).toEqual([]);
    for (const { cursor, kind, groupId, group } of heard.items.splice(0, most)) {
      if (kind === 'LEFT') list.rows.delete(groupId);
      else if (kind === 'ENTERED' || list.rows.has(groupId)) list.rows.set(groupId, group);
      list.after = cursor;
    }
  }
  async function connect() {
    heard ??= await sheaf.subscribe(CHANGED, { filter, after: list.after });
  }
  return {
    connect,
    /** What has arrived beyond the first `most` changes is lost with the connection. */
    disconnect(most) {
      if (!heard) return;
      take(most);
      heard.stop();
      heard = undefined;
    },
    async expectCurrent() {
      await connect();
      await eventually(async () => {
        take();
        expect(list.rows, JSON.stringify(filter)).toEqual((await listOf(sheaf, filter)).rows);
      }, 20_000);
    },
  };
}

async function changeSomething(sheaf, pick) {
  const ids = (await sheaf.groups('id', 'sort: FIRST_SEEN')).map(({ id }) => id);
  const verb = pick('report report report resolve reopen mute merge unmerge delete'.split(' '));
  if (verb === 'report' || ids.length < 3) {
    const more = { release: pick(['1', '2']), level: pick(['warning', 'warning', 'error']) };
    return sheaf.report([bug(pick('abcdefghijkl'.split('')), more)]);
  }
  const id = pick(ids);
  const { errors = [] } = await sheaf.send(
    verb === 'merge'
      ? mutation('mergeGroups', { ids: [id, pick(ids)] })
      : mutation(`${verb}Group`, { id }, verb === 'delete' ? '' : '{ id }'),
  );
  // Such as unmerging a group that nothing was merged into.
  for (const { extensions } of errors) expect(['CONFLICT', 'BAD_INPUT']).toContain(extensions.code);
}

test.each([1, 2, 3])('a list kept from changes equals a fresh one, with seed %i', async (seed) => {
  const sheaf = await newProject();
  let draws = 0;
  const pick = (choices) => choices[draw(choices.length, seed, (draws += 1))];
  const lists = await Promise.all(FILTERS.map((filter) => keepList(sheaf, filter)));
  for (let step = 1; step <= STEPS; step += 1) {
    await changeSomething(sheaf, pick);
    if (pick([true, false])) await pick(lists).connect();
    else pick(lists).disconnect(pick([0, 1, 2, 3, Infinity]));
    if (step % 30 === 0) await Promise.all(lists.map((list) => list.expectCurrent()));
  }
  expect(await sheaf.groups()).not.toEqual([]);
});
