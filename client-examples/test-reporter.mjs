// A reporter for node:test that lists a run's failures by bug. It needs no server.
//   node --test --test-reporter ./test-reporter.mjs
import { createGrouper } from 'sheaf/grouper';

export default async function* reportByBug(events) {
  const grouper = await createGrouper();
  const testsByGroup = new Map();
  for await (const { type, data } of events) {
    if (type !== 'test:fail' || data.todo) continue;
    const { error } = data.details;
    // A suite fails with its tests, which are reported on their own.
    if (error.failureType === 'subtestsFailed') continue;
    const { group } = await grouper.add(thrownIn(error));
    if (!testsByGroup.has(group)) testsByGroup.set(group, []);
    testsByGroup.get(group).push(data.name);
  }

  const groups = grouper.groups();
  const failures = groups.reduce((sum, { count }) => sum + count, 0);
  yield `${counted(failures, 'failure')} in ${counted(groups.length, 'group')}\n`;
  for (const { group, title, culprit, count } of groups) {
    yield `\n${count} × ${title}${culprit ? `  in ${culprit}` : ''}\n`;
    for (const name of testsByGroup.get(group)) yield `    ${name}\n`;
  }
}

/** The runner wraps what a test threw. A timeout, or a thrown text, has only a message. */
function thrownIn({ cause, message }) {
  return typeof cause?.stack === 'string' ? cause : { message };
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
