import { setTimeout } from 'node:timers/promises';

export async function mutate(sheaf, call, fields = '__typename') {
  return (await sheaf.query(`mutation { result: ${call} { ${fields} } }`)).result;
}

const AT_WORK = /QUEUED|RUNNING|PENDING|"pendingKeys":[1-9]/;

/** Waits until the answer shows no work. It polls by itself, as `eventually` works only in a test. */
export async function untilIdle(sheaf, question, signsOfWork = AT_WORK) {
  for (let tries = 0; ; tries += 1) {
    const work = JSON.stringify(await sheaf.query(question));
    if (!signsOfWork.test(work)) return;
    if (tries === 1000) throw new Error(`The server is still at work: ${work}`);
    await setTimeout(50);
  }
}

export const finished = (sheaf, slug) =>
  untilIdle(
    sheaf,
    `{ jobs(project: "${slug}") { state } embedding(project: "${slug}") { pendingKeys } }`,
  );
