import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { createGrouper } from '../../server/grouper.js';
import { definePlugin, z } from '../../server/plugin.js';

const addOne = async (error, options) => (await createGrouper(options)).add(error);

const byTag = definePlugin({
  name: 'by-tag',
  version: 1,
  options: z.strictObject({ tag: z.string().default('code') }),
  key: ({ tags }, { options }) => (tags[options.tag] ? { parts: [tags[options.tag]] } : null),
});

/** The error as plugins are given it. */
async function seen(error, fields) {
  let event;
  const spy = { name: 'spy', version: 1, key: (given) => void (event = given) };
  await (await createGrouper({ plugins: [spy] })).add(error, fields);
  return event;
}

const outline = ({ relation, type, message, causes }) => [
  [relation, type, message].filter(Boolean).join(' '),
  ...causes.map(outline),
];

describe('groups', () => {
  test('are counted, and listed largest first', async () => {
    const { add, groups } = await createGrouper();
    const lone = await add({ message: 'The basket is empty' });
    const first = await add({ message: 'Order 1234 timed out' });
    const second = await add({ message: 'Order 98 timed out' });
    const title = 'Order <number> timed out';
    expect(first).toMatchObject({ title, count: 1, isNewGroup: true, isDropped: false });
    expect(second).toMatchObject({ group: first.group, count: 2, isNewGroup: false });
    expect(second.explanation.plugin).toBe('message');
    expect(groups()).toEqual([
      { group: first.group, title, count: 2 },
      { group: lone.group, title: 'The basket is empty', count: 1 },
    ]);
  });

  test('keep their value when a matcher adds a key', async () => {
    const { add } = await createGrouper();
    const first = await add({ message: 'No pantry for user ingrid' });
    const { group, isNewGroup, explanation } = await add({ message: 'No pantry for user tomasz' });
    expect([group, isNewGroup]).toEqual([first.group, false]);
    expect(explanation.match.plugin).toBe('similarity');
  });

  test('hold no dropped error', async () => {
    const rules = { format: 'sentry-fingerprint', source: 'error.type:Noise -> x', drop: true };
    const { add, groups } = await createGrouper({ rules });
    const dropped = await add({ type: 'Noise' });
    expect(dropped).toMatchObject({ group: 'dropped', isDropped: true, isNewGroup: false });
    expect(groups()).toEqual([]);
  });

  test('are not changed by another grouper, or through their list', async () => {
    const error =
      'Error: Lost\n at find (shop.js:3:1)\n at pay (cart.js:9:1)\n at main (app.js:1:1)';
    const settings = { plugins: { 'stack-trace': { options: { stackFrameDepth: 3 } } } };
    const [one, deep] = [await createGrouper(), await createGrouper({ settings })];
    const before = await one.add(error);
    for (let turn = 0; turn < 3; turn += 1) {
      expect((await deep.add(error)).group).not.toBe(before.group);
      await one.add(error);
      one.groups()[0].count = 0;
    }
    expect(one.groups()).toMatchObject([{ count: 4 }]);
    expect(await addOne(error)).toEqual(before);
  });

  test('are not changed through an explanation, whose parts a plugin may keep', async () => {
    const parts = ['kept'];
    const { add } = await createGrouper({ plugins: [{ ...byTag, key: () => ({ parts }) }] });
    (await add('Error: Lost')).explanation.parts.push('changed');
    expect(await add('Error: Lost')).toMatchObject({ count: 2, explanation: { parts: ['kept'] } });
  });
});

describe('an error', () => {
  test('brings its causes and members', async () => {
    const cause = new RangeError('deep', { cause: 'a text' });
    const all = new AggregateError([new TypeError('one'), 'two', null], 'all', { cause });
    expect(outline(await seen(all))).toEqual([
      'AggregateError all',
      ['cause RangeError deep', ['cause a text']],
      ['member TypeError one'],
      ['member two'],
    ]);
  });

  test('brings what it suppressed, but no findings of a validator', async () => {
    const error = Object.assign(new Error('closing'), { errors: [{ message: 'too short' }] });
    const both = { name: 'SuppressedError', error, suppressed: new Error('body') };
    expect(outline(await seen(both))).toEqual([
      'SuppressedError',
      ['cause Error closing'],
      ['suppressed Error body'],
    ]);
  });

  test('may cause itself, or have causes without end', async () => {
    const loop = new Error('loop');
    loop.cause = new Error('back', { cause: loop });
    expect(outline(await seen(loop))).toEqual(['Error loop', ['cause Error back']]);
    const endless = () => Object.defineProperty(new Error('more'), 'cause', { get: endless });
    expect(outline(await seen(endless())).flat(Infinity)).toHaveLength(33);
  });

  test('may be of another realm, a DOMException, or among the causes of an input', async () => {
    const foreign = runInNewContext('new TypeError("far", { cause: new Error("off") })');
    expect(outline(await seen(foreign))).toEqual(['TypeError far', ['cause Error off']]);
    expect(outline(await seen(new DOMException('stop', 'AbortError')))).toEqual([
      'AbortError stop',
    ]);
    expect(outline(await seen({ message: 'job', causes: [foreign] }))).toEqual([
      'job',
      ['cause TypeError far', ['cause Error off']],
    ]);
  });

  test('has one group whether it is thrown, serialized or printed', async () => {
    const error = new TypeError('No price', { cause: new RangeError('No shelf') });
    const copy = ({ name, message, stack }) => ({ name, message, stack });
    const serialized = { ...copy(error), cause: copy(error.cause) };
    const forms = [
      serialized,
      { ...serialized, type: 'Unhandled Rejection', id: {}, diff: '- 1' },
      { ...serialized, name: undefined },
      inspect(error),
    ];
    const { group } = await addOne(error);
    for (const form of forms) expect((await addOne(form)).group).toBe(group);
    expect((await addOne(copy(error))).group).not.toBe(group);
  });

  test('takes more fields, as they would be sent', async () => {
    const fields = { environment: 'ci', type: undefined, metadata: { at: new Date(0), size: 1n } };
    expect(await seen(new TypeError('x'), fields)).toMatchObject({
      type: 'TypeError',
      environment: 'ci',
      metadata: { at: '1970-01-01T00:00:00.000Z', size: '1' },
    });
  });

  test('is scrubbed before a plugin sees it', async () => {
    const cause = new Error('Cannot reach postgres://shop:hunter2@db/shop');
    const event = await seen(new Error('Bad password=hunter2', { cause }), {
      tags: { password: 'hunter2' },
    });
    expect(event.causes[0].message).toContain('Cannot reach');
    expect(JSON.stringify(event)).not.toContain('hunter2');
  });

  const circular = {};
  circular.self = circular;

  test.each([
    [[undefined], 'error must be an ErrorInput, an Error or a printed trace, but is undefined.'],
    [[404], 'but is a number.'],
    [[' \n'], 'but is a blank text.'],
    [[[new Error('x')]], 'but is a list.'],
    [[Promise.resolve()], 'but is a promise.'],
    [[{}], 'error needs one of type, message, stack or frames.'],
    [[{ message: 'x', frames: [{ line: 'top' }] }], 'error.frames[0].line: '],
    [[{ message: 'x', metadata: circular }], 'error cannot be written as JSON: '],
    [['x', { enviroment: 'ci' }], 'enviroment'],
  ])('is refused, and not counted: %#', async (args, message) => {
    const { add, groups } = await createGrouper();
    await expect(add(...args)).rejects.toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringContaining(message),
    });
    expect(groups()).toEqual([]);
  });
});

describe('options', () => {
  const gurulu = (name, priority) => ({
    name,
    priority,
    fingerprint: name,
    conditions: [{ field: 'error.message', operator: 'contains', value: 'Barn' }],
  });

  test.each([
    ['message:"Barn*" -> barns title="Barns"', 'Barns'],
    [['error.type:Other -> x', 'Barn ${id} is locked'], 'Barn ${id} is locked'],
    [{ text: 'Barn 7 is locked', format: 'trackjs-message' }, 'Barn 7 is locked'],
    [[{ name: 'Barns', pattern: /barn \d/i, mergeInto: 'barns' }], 'Barns'],
    [[gurulu('Late', 2), gurulu('Early', 1)], 'Early'],
    [{ rules: [gurulu('Filed', 1)] }, 'Filed'],
  ])('rules: %j', async (rules, title) => {
    expect(await addOne({ message: 'Barn 7 is locked' }, { rules })).toMatchObject({
      title,
      explanation: { plugin: 'rules' },
    });
  });

  test('a plugin gets its options from the settings', async () => {
    const settings = { plugins: { 'by-tag': { options: { tag: 'shop' } } } };
    const error = { message: 'x', tags: { code: 'a', shop: 'b' } };
    const { explanation } = await addOne(error, { plugins: [byTag], settings });
    expect(explanation).toMatchObject({ plugin: 'by-tag', parts: ['b'] });
  });

  test('a malformed verdict is noted, and the next plugin is asked', async () => {
    const plugins = [{ name: 'sloppy', version: 1, key: () => ({ parts: 'a' }) }];
    const { explanation } = await addOne({ message: 'x' }, { plugins });
    expect(explanation.plugin).toBe('message');
    expect(explanation.steps).toContainEqual(
      expect.objectContaining({ plugin: 'sloppy', outcome: 'failed' }),
    );
  });

  test.each([
    [{ plugin: [] }, 'plugin'],
    [{ rules: '# A note\nerror.type:X ->' }, 'options.rules, line 2, column '],
    [{ rules: [gurulu('Good', 1), { fingerprint: 'x' }] }, 'options.rules[1], '],
    [{ rules: Buffer.from('a:b -> c') }, 'options.rules: use the text'],
    [{ rules: { text: 'x', format: 'rollbar' } }, 'options.rules.format: '],
    [{ plugins: ['./mine.js'] }, 'options.plugins[0]: use a plugin'],
    [{ plugins: [{ name: 'idle', version: 1 }] }, 'give it at least one hook'],
    [{ plugins: [byTag, byTag] }, 'options.plugins[1]: another plugin has the name "by-tag"'],
    [{ settings: { order: ['nobody'] } }, 'There is no plugin named "nobody"'],
    [{ settings: { plugins: { similarity: { options: { mergeThreshold: 2 } } } } }, 'Threshold'],
    [{ settings: { plugins: { embedding: { options: { autoMerge: true } } } } }, 'needs a model'],
  ])('are refused: %#', async (options, message) => {
    await expect(createGrouper(options)).rejects.toMatchObject({
      code: 'BAD_INPUT',
      message: expect.stringContaining(message),
    });
  });
});

test("a thrown object that is no error is taken in Vitest's form", async () => {
  const grouper = await createGrouper();
  const thrown = [{ code: 7, why: 'a' }, { why: 'b', code: 8 }, { status: 500 }, {}];
  for (const value of thrown) await grouper.add({ ...value, stacks: [] });
  expect(grouper.groups().map(({ title, count }) => [title, count])).toEqual([
    ['A thrown object with the fields code, why', 2],
    ['A thrown object with the fields status', 1],
    ['A thrown object with no fields', 1],
  ]);
});
