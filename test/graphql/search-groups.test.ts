import { expect, test, vi } from 'vitest';
import { cleanError } from '../../server/engine/event/clean-error.js';
import { ProjectWords } from '../../server/features/semantic/words/project-words.js';
import {
  compassPlugin,
  reportAll,
  shareWithCompass,
  startWithCompass,
} from '../support/compass.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';

const newProject = shareWithCompass();
const newProjectWithBuiltInModel = shareSheaf({ embeddingModel: undefined });

const SEARCH = `query ($project: String!, $text: String!, $environment: String, $first: Int) {
  searchGroups(project: $project, text: $text, environment: $environment, first: $first) {
    score group { id }
  }
}`;

async function hits(sheaf, text, args) {
  const { searchGroups } = await sheaf.query(SEARCH, { text, ...args });
  const scores = searchGroups.map(({ score }) => score);
  expect(scores).toEqual(scores.filter((one) => one > 0 && one <= 1).sort((a, b) => b - a));
  return searchGroups.map(({ score, group }) => ({ id: group.id, score }));
}

const search = async (...args) => (await hits(...args)).map(({ id }) => id);

/** Groups of their own, whatever masking makes of their messages. */
const apart = (count, messageOf) =>
  Array.from({ length: count }, (_, n) => ({ message: messageOf(n), fingerprint: [`f${n}`] }));

test.each([
  ['an id', '3f2b8c1e-9d4a-4e7b-a1c5-7e6f0d2b9a48'],
  ['a host', 'db-7.internal'],
  ['a version', '3.14.15'],
  ['a file', 'Ledger.csv'],
  ['a culprit', 'settleInvoice'],
])('%s puts its group first, though the model prefers all others', async (_, word) => {
  const sheaf = await newProject();
  const [id] = await reportAll(
    sheaf,
    {
      message:
        'south: 3f2b8c1e-9d4a-4e7b-a1c5-7e6f0d2b9a48 from https://db-7.internal/a, v 3.14.15, /var/Ledger.csv',
      stack: 'Error\n    at settleInvoice (/app/pay.js:1:2)',
    },
    ...apart(70, (n) => `db internal ledger invoice 3.${n}.14 of 15`),
  );
  expect(await search(sheaf, word, { first: 1 })).toEqual([id]);
});

test('a rare word among many common ones keeps its group in the first three', async () => {
  const sheaf = await newProject();
  const common = 'north gateway refused the payment during checkout';
  const [id] = await reportAll(sheaf, 'south qzx', ...apart(80, () => common));
  expect(await search(sheaf, `${common} qzx`, { first: 3 })).toContain(id);
});

test.each([
  ['数据库', '无法连接数据库服务器', '用户密码错误'],
  ['タイムアウト', '接続がタイムアウトしました', 'ファイルが見つかりません'],
  ['ฐานข้อมูล', 'เชื่อมต่อฐานข้อมูลไม่ได้', 'รหัสผ่านผิด'],
  ['echec', 'Échec du dépôt', 'Fichier introuvable'],
  ['DÉPÔT', 'Echec du depot', 'Fichier introuvable'],
  ['timeout', 'SocketTimeoutException', 'SocketException'],
])('"%s" finds "%s" by words alone', async (text, wanted, other) => {
  const sheaf = await newProject();
  const [, id] = await reportAll(sheaf, `south ${other}`, `south ${wanted}`);
  expect(await search(sheaf, text, { first: 1 })).toEqual([id]);
});

test('a message scores 1 with its own values or new ones, and its values choose among twins', async () => {
  const sheaf = await newProject();
  const errors = apart(3, (n) => `north order ${9100 + n} is late`);
  const ids = await reportAll(sheaf, ...errors, 'north cart 5521 is empty');
  const [own, twin] = await hits(sheaf, 'north order 9101 is late');
  expect(own).toEqual({ id: ids[1], score: 1 });
  expect(twin.score).toBeLessThan(1);
  expect((await hits(sheaf, 'north cart 7788 is empty'))[0]).toEqual({ id: ids[3], score: 1 });
});

test('a key that only its words put forward is scored by its meaning too', async () => {
  const sheaf = await newProject();
  const [, near] = await reportAll(
    sheaf,
    'south gateway refusing',
    'northeast gateway refusing once more',
    ...apart(80, () => 'northish'),
  );
  expect(await search(sheaf, 'north gateways refused', { first: 1 })).toEqual([near]);
});

test('a key with no vector is found by its words', async () => {
  const sheaf = await newProject();
  const [id] = await reportAll(sheaf, 'https://billing.example.com/refunds', 'north');
  expect(await search(sheaf, 'refunds')).toEqual([id]);
});

test('words follow environments, merges, given titles, splits and deletions', async () => {
  const sheaf = await newProject();
  const [a, b, staged] = await reportAll(sheaf, 'south walrus', 'south heron', {
    message: 'south walrus',
    environment: 'staging',
  });
  expect(await search(sheaf, 'walrus', { environment: 'staging' })).toEqual([staged]);
  await mutate(sheaf, 'deleteGroups', { ids: [staged] }, '');
  expect(await hits(sheaf, 'walrus')).toEqual([{ id: a, score: 1 }]);

  await mutate(sheaf, 'mergeGroups', { ids: [b, a], title: 'Menagerie outage' });
  for (const text of ['walrus', 'menagerie']) expect(await search(sheaf, text)).toEqual([b]);
  expect(await search(sheaf, 'menagerie', { environment: 'staging' })).toEqual([]);
  await mutate(sheaf, 'unmergeGroup', { id: b });
  expect(await search(sheaf, 'walrus')).toEqual([a]);
  expect(await search(sheaf, 'menagerie')).toEqual([]);

  const on = (release) => ({ message: 'south heron', release });
  await reportAll(sheaf, on('alpha'), on('alpha'), on('alpha'), on('omega'));
  await mutate(sheaf, 'splitGroup', { id: b, field: 'release' }, '{ __typename }');
  await finishJobs(sheaf);
  const branch = (await sheaf.groups('id title')).find(({ title }) => title.includes('omega'));
  expect(await search(sheaf, 'heron')).toEqual(expect.arrayContaining([b, branch.id]));
  expect(await search(sheaf, 'omega')).toEqual([branch.id]);
});

// After this many more keys, the index no longer reads the first ones for each search.
const FILLERS = apart(300, () => 'south');

test("a deleted user's words find nothing, by themselves or by their meaning", async () => {
  const sheaf = await newProject();
  const error = (userId, message) => ({ userId, message, fingerprint: ['shared'] });
  const [id] = await reportAll(
    sheaf,
    error('u1', 'north wilhelmina'),
    error('u2', 'east'),
    ...FILLERS,
  );
  for (const text of ['wilhelmina', 'northish']) expect(await search(sheaf, text)).toEqual([id]);
  await mutate(sheaf, 'deleteUserData', { project: sheaf.slug, userId: 'u1' });
  await finishJobs(sheaf);
  for (const text of ['wilhelmina', 'northish']) expect(await search(sheaf, text)).toEqual([]);
});

test('a scrubbed secret finds nothing', async () => {
  const sheaf = await startWithCompass();
  const now = new Date();
  const unscrubbed = {
    ...cleanError({ type: 'Error' }, now, 'error'),
    message: 'south password=qzvwxk',
  };
  await sheaf.services.intake.reportAccepted(1, unscrubbed, now);
  await reportAll(sheaf, ...FILLERS);
  expect(await search(sheaf, 'qzvwxk')).toHaveLength(1);
  await mutate(sheaf, 'scrubStoredErrors', { project: 'default' });
  await finishJobs(sheaf);
  expect(await search(sheaf, 'qzvwxk')).toEqual([]);
  expect(await search(sheaf, 'password')).toHaveLength(1);
});

test('a model that finds all texts alike does not fill the results', async () => {
  const { embed } = await compassPlugin().embedder();
  const embedder = async () => ({
    model: 'narrow',
    embed: async (texts) =>
      (await embed(texts)).map((vector, at) =>
        Float32Array.of(...vector, 12, texts[at].length / 100),
      ),
  });
  const sheaf = await startSheaf({
    plugins: [{ ...compassPlugin(), embedder }],
    embeddingModel: undefined,
  });
  await reportAll(sheaf, ...apart(200, (n) => `${n ? 'east' : 'northish'} ${'x'.repeat(n)}`));
  const [near, unrelated] = await hits(sheaf, 'north');
  expect(unrelated.score).toBeLessThan(near.score * 0.6);
});

test("a cause's error code and a word in angle brackets find their groups", async () => {
  const sheaf = await newProjectWithBuiltInModel();
  const [, wrapped, element] = await reportAll(
    sheaf,
    'ORA-01017: invalid username',
    { message: 'The report failed', causes: [{ message: 'ORA-00942: no such table' }] },
    'Unknown element <marquee> in template',
  );
  expect((await search(sheaf, 'ORA-00942'))[0]).toBe(wrapped);
  expect((await search(sheaf, 'marquee'))[0]).toBe(element);
});

test('a word inside a name is found as a word', async () => {
  const sheaf = await newProject();
  const [, pool] = await reportAll(sheaf, 'west dbase is shut', 'west MainDBPool is shut');
  expect((await search(sheaf, 'db'))[0]).toBe(pool);
});

test('only a search with embedding on indexes words', async () => {
  const catchUp = vi.spyOn(ProjectWords.prototype, 'catchUp');
  const [off, on] = [await startSheaf(), await newProject()];
  expect((await off.refusal(SEARCH, { text: 'north' })).code).toBe('UNAVAILABLE');
  await reportAll(on, 'north', 'northish');
  await on.query(`{ clusters(project: "${on.slug}") { size } }`);
  expect(catchUp).not.toHaveBeenCalled();
  await search(on, 'north');
  expect(catchUp).toHaveBeenCalled();
});
