import { expect, test } from 'vitest';
import { Mapping } from '../../server/artifacts/proguard/mapping.js';
import { shareSheaf } from '../support/server.js';
import { upload } from '../support/source-maps.js';

const note = (id, more) =>
  `      # ${JSON.stringify({ id: `com.android.tools.r8.${id}`, ...more })}`;

const MAPPING = `# compiler: R8
# pg_map_id: abcdef1
shop.Cart -> a.a:
# {"id":"sourceFile","fileName":"Cart.kt"}
    int total -> a
    1:3:void add(int):20:22 -> a
    4:4:int shop.Price.of(int):7:7 -> a
    4:4:void add(int):30 -> a
${note('rewriteFrame', { conditions: ['throws(Ljava/lang/NullPointerException;)'], actions: ['removeInnerFrames(1)'] })}
    5:5:void pay():40:40 -> b
    6:6:void refund():50:50 -> b
    9:9:void pay():0:0 -> b
${note('outlineCallsite', { positions: { 1: 5, 2: 6 } })}
    void clear() -> c
shop.Cart$$ExternalSyntheticLambda0 -> a.b:
    0:5:void run():0 -> run
${note('synthesized')}
shop.Outline -> a.c:
    1:2:void outline():0:1 -> a
${note('outline')}
shop.Cart$EmptyException -> a.d:
`;

function retraced(type, ...calls) {
  const sent = calls.map(([module, name, line]) => ({
    module,
    function: name,
    file: 'SourceFile',
    line,
  }));
  const found = new Mapping(Buffer.from(MAPPING)).lookUp({ type, calls: sent });
  return found.calls.flatMap(
    (some) =>
      some?.map((call) => `${call.module}.${call.function} ${call.file}:${call.line}`) ?? 'unknown',
  );
}

test.each([
  ['a line in a range', [['a.a', 'a', 2]], ['shop.Cart.add Cart.kt:21']],
  [
    'an inlined call',
    [['a.a', 'a', 4]],
    ['shop.Price.of Price.java:7', 'shop.Cart.add Cart.kt:30'],
  ],
  ['a method with no ranges', [['a.a', 'c', 77]], ['shop.Cart.clear Cart.kt:77']],
  ['no line, and one method', [['a.a', 'a']], ['shop.Cart.add Cart.kt:undefined']],
  ['no line, and several methods', [['a.a', 'b']], ['shop.Cart.b Cart.kt:undefined']],
  [
    "the compiler's own method",
    [
      ['a.b', 'run', 1],
      ['java.lang.Thread', 'run', 1],
    ],
    ['unknown'],
  ],
  [
    'an outline',
    [
      ['a.c', 'a', 2],
      ['a.a', 'b', 9],
    ],
    ['shop.Cart.refund Cart.kt:50'],
  ],
])('retraces %s', (_what, calls, expected) => {
  expect(retraced('E', ...calls)).toEqual(expected);
});

test('a call on null never entered the method that was inlined', () => {
  expect(retraced('java.lang.NullPointerException', ['a.a', 'a', 4])).toEqual([
    'shop.Cart.add Cart.kt:30',
  ]);
});

const newProject = shareSheaf();

test.each([
  ['its release', 'SourceFile', '1', 'shop.Cart$EmptyException'],
  ["R8's id", 'r8-map-id-abcdef1', '2', 'shop.Cart$EmptyException'],
  ['nothing, in another release', 'SourceFile', '2', 'a.d'],
  ['nothing, in another build of its release', 'r8-map-id-1234567', '1', 'a.d'],
])('a printed trace finds its mapping by %s', async (_how, file, release, type) => {
  const sheaf = await newProject();
  await upload(sheaf, { release: '1' }, MAPPING, { kind: 'proguard' });
  const [{ occurrenceId }] = await sheaf.report([
    { stack: `a.d: it is empty\n\tat a.a.a(${file}:2)`, release },
  ]);
  expect(await sheaf.occurrence(occurrenceId, 'type missingArtifacts { kind }')).toEqual({
    type,
    missingArtifacts: type === 'a.d' ? [{ kind: 'proguard' }] : [],
  });
});

test('a file that is no mapping is refused', async () => {
  expect(await upload(await newProject(), {}, 'shop.Cart', { kind: 'proguard' })).toMatchObject({
    status: 400,
    message: expect.stringContaining('not a usable ProGuard or R8 mapping'),
  });
});
