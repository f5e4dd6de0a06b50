import { expect, test } from 'vitest';
import { reportAll } from '../support/compass.js';
import { shareSheaf } from '../support/server.js';

const newProject = shareSheaf({ embeddingModel: undefined });

const HOUR = 3600;
const START = Date.now() - 10 * 24 * HOUR * 1000;
const at = (seconds) => new Date(START + seconds * 1000).toISOString();

/** An error in the first function, called by the others. */
function failure(heading, functions, seconds) {
  const frames = functions.map((name) => `    at ${name} (/srv/app/${name}.js:7:3)`);
  const timestamp = seconds === undefined ? undefined : at(seconds);
  return { stack: [heading, ...frames].join('\n'), timestamp };
}

const nullAccess = (property, place, seconds) =>
  failure(
    `TypeError: Cannot read properties of undefined (reading '${property}')`,
    [place],
    seconds,
  );

const HISTORY = [failure('RangeError: No such shelf', ['shelve'], 0), { message: 'Late' }];

/** The functions of each cluster's groups, and its reasons. */
async function clustersOf(errors) {
  const sheaf = await newProject();
  await reportAll(sheaf, ...errors);
  const { clusters } = await sheaf.query(
    `{ clusters(project: "${sheaf.slug}") { groups { title culprit } reasons { text } } }`,
  );
  return clusters.map(({ groups, reasons }) => [
    groups.map(({ title, culprit }) => culprit?.split(' ')[0] ?? title).join(' '),
    ...reasons.map(({ text }) => text),
  ]);
}

const threeCallers = (seconds, gap) =>
  [
    ['name', 'greet'],
    ['email', 'notify'],
    ['plan', 'bill'],
  ].map(([property, place], n) => nullAccess(property, place, seconds && seconds + n * gap));

test('three callers that began to fail alike, together, are one cluster', async () => {
  const unrelated = nullAccess('width', 'draw', 20 * HOUR);
  expect(await clustersOf([...HISTORY, unrelated, ...threeCallers(50 * HOUR, 10)])).toEqual([
    ['greet notify bill', expect.stringMatching(/different places\. They began within a minute/)],
  ]);
});

test.for([
  ['came in one batch', threeCallers()],
  ['began hours apart', [...HISTORY, ...threeCallers(50 * HOUR, 3 * HOUR)]],
  ['were there when the project began', [...HISTORY, ...threeCallers(1, 10)]],
  ['are only two', [...HISTORY, ...threeCallers(50 * HOUR, 10).slice(1)]],
  [
    'began amid other bugs',
    [
      ...HISTORY,
      ...threeCallers(50 * HOUR, 10),
      failure('Error: The coupon has expired', ['redeem'], 50 * HOUR),
      failure('SyntaxError: Unexpected end of JSON input', ['restore'], 50 * HOUR),
    ],
  ],
  [
    'have no stack',
    ['name', 'email'].map((name) => ({
      type: 'AttributeError',
      message: `'NoneType' object has no attribute '${name}'`,
      fingerprint: [name],
    })),
  ],
])('null accesses that %s are no cluster', async ([, errors]) => {
  expect(await clustersOf(errors)).toEqual([]);
});

test('source lines name the function whose result fails in its callers', async () => {
  const reading = (property, place, call) => ({
    type: 'TypeError',
    message: `Cannot read properties of undefined (reading '${property}')`,
    platform: 'node',
    frames: [
      {
        function: place,
        file: `/srv/app/${place}.js`,
        line: 7,
        source: {
          before: [`  const ${place}ed = await ${call}(id);`],
          line: `  return ${place}ed.${property};`,
          after: [],
        },
      },
    ],
  });
  expect(
    await clustersOf([
      reading('name', 'greet', 'users.loadUser'),
      reading('email', 'mail', 'loadUser'),
      reading('total', 'bill', 'loadOrder'),
      reading('width', 'paint', 'sizes.get'),
      reading('height', 'print', 'pages.get'),
    ]),
  ).toEqual([['greet mail', 'In the same period, they fail on what loadUser() returned.']]);
});

test('an outage joins its call sites, and another outage stays apart', async () => {
  const refused = (port, place, seconds) =>
    failure(`Error: connect ECONNREFUSED 10.0.0.5:${port}`, [place], seconds);
  const [[places, ...reasons], ...others] = await clustersOf([
    ...HISTORY,
    refused(5432, 'archive', 20 * HOUR),
    refused(5432, 'listOrders', 50 * HOUR),
    refused(5432, 'saveCart', 50 * HOUR + 5),
    failure('Error: Connection terminated unexpectedly', ['export'], 50 * HOUR + 20),
    refused(6379, 'throttle', 90 * HOUR),
  ]);
  expect([places, others]).toEqual(['listOrders saveCart export', []]);
  expect(reasons[0]).toMatch(/fail to reach a service with the same message/);
});

test('one check that fails alike for two callers is a cluster, if it names a value', async () => {
  const calls = (heading, check) =>
    ['checkout', 'reorder'].map((caller) => failure(heading, [check, caller]));
  const clusters = await clustersOf([
    ...calls("Error: There is no rate for 'EURO'", 'priceOf'),
    ...calls('Error: The amount is too large', 'roundUp'),
    ...calls('Error: Assertion failed', 'ensure'),
    ...calls('Error: Request failed with status code 404', 'callApi'),
  ]);
  expect(clusters.map(([, ...reasons]) => reasons)).toEqual([
    ['They fail in priceOf (priceOf.js) with the same message.'],
  ]);
});

const COMPLAINTS = ['No stock', 'Wrong password', 'The coupon expired', 'Disk full', 'Bad ZIP'];
const DAYS_APART = [20 * HOUR, 100 * HOUR, 200 * HOUR];
const cutShort = (place, seconds) =>
  failure('SyntaxError: Unexpected end of JSON input', [place], seconds);
const python = (heading, ...frames) => ({
  stack: [
    'Traceback (most recent call last):',
    ...frames.map(([file, name, line]) => `  File "${file}", line 7, in ${name}\n    ${line}`),
    heading,
  ].join('\n'),
});

test.for([
  [
    'columns of one minified line',
    [10, 900].map((column) => ({
      stack: `Error: No stock\n    at https://shop.example/app.min.js:1:${column}`,
      fingerprint: [`${column}`],
    })),
  ],
  [
    'files of one name in two releases',
    ['cart', 'users'].map((folder) => ({
      stack: `Error: No stock\n    at GET (/srv/app/${folder}/route.js:7:3)`,
      release: folder,
    })),
  ],
  [
    'places that share a message with an error that has no stack',
    [
      ...['restore', 'importCart', 'loadPrefs'].map((place, n) => cutShort(place, DAYS_APART[n])),
      { type: 'SyntaxError', message: 'Unexpected end of JSON input' },
    ],
  ],
  [
    'the null accesses of a large bad deploy',
    [
      ...HISTORY,
      ...Array.from({ length: 60 }, (_, n) =>
        n % 2 === 0
          ? nullAccess(`field${n}`, `draw${n}x`, 50 * HOUR + n / 2)
          : failure(`Error: ${COMPLAINTS[n % 5]}`, [`step${n}x`], 50 * HOUR + n / 2),
      ),
    ],
  ],
  [
    'the first errors of a new environment',
    [...HISTORY, ...threeCallers(50 * HOUR, 10).map((one) => ({ ...one, environment: 'staging' }))],
  ],
  [
    'the first errors of a project with one unset clock',
    [{ message: 'Late', timestamp: '2001-01-01T00:00:00Z' }, ...threeCallers(1, 10)],
  ],
  ['accesses of a property named timeout', ['dial', 'poll'].map((at) => nullAccess('timeout', at))],
  [
    'products that are unavailable',
    ['reserve', 'quote'].map((at) => failure('Error: Product is unavailable', [at])),
  ],
  [
    'refusals with no address from two clients',
    ['smtplib', 'http/client'].map((client, n) =>
      python(
        'ConnectionRefusedError: [Errno 111] Connection refused',
        [`/srv/app/job${n}.py`, `notify${n}`, 'go()'],
        [`/usr/lib/python3.11/${client}.py`, 'connect', 'self.sock = create_connection()'],
      ),
    ),
  ],
  [
    'results of a common look-up',
    ['zip', 'phone'].map((what) =>
      python("AttributeError: 'NoneType' object has no attribute 'group'", [
        `/srv/app/${what}.py`,
        `read_${what}`,
        `return re.match(${what}, text).group(0)`,
      ]),
    ),
  ],
  [
    'aggregates that share only their first member',
    ['No stock', 'Card declined'].map((second) => ({
      ...failure('AggregateError: Some steps failed', ['checkout']),
      causes: ['The basket is locked', second].map((message) => ({ message, relation: 'MEMBER' })),
    })),
  ],
])('%s are no cluster', async ([, errors]) => {
  expect(await clustersOf(errors)).toEqual([]);
});

test('a call in the failing line names the function, among many older groups that read alike', async () => {
  const reading = (place, value) =>
    python("AttributeError: 'NoneType' object has no attribute 'plan'", [
      `/srv/app/${place}.py`,
      place,
      `return ${value}.plan`,
    ]);
  const older = Array.from({ length: 70 }, (_, n) => ({
    ...reading(`old_${n}x`, `thing_${n}x`),
    timestamp: at(n * HOUR),
  }));
  const callers = ['bill', 'greet'].map((place, n) => ({
    ...reading(place, 'load_account(1)'),
    timestamp: at((100 + 24 * n) * HOUR),
  }));
  expect(
    await clustersOf([...older, ...callers, { ...callers[0], timestamp: at(130 * HOUR) }]),
  ).toEqual([['bill greet', 'In the same period, they fail on what load_account() returned.']]);
});

test('two places that word one problem differently are a cluster, if they began together', async () => {
  const reworded = (first, second) => [
    ...HISTORY,
    failure('Error: Mailbox ann@example.com is full, retrying in 5s', ['confirm'], first),
    failure('Error: The mailbox of bob@example.org is full, will retry in 60s', ['remind'], second),
  ];
  expect(await clustersOf(reworded(50 * HOUR, 50 * HOUR + 9))).toEqual([
    ['confirm remind', expect.stringMatching(/say much the same in other words/)],
  ]);
  expect(await clustersOf(reworded(50 * HOUR, 90 * HOUR))).toEqual([]);
});

test('one word that differs is a value if it has three variants', async () => {
  const refusals = (place, ...names) =>
    names.map((name) => failure(`Error: Carrier ${name} refused the ${place}`, [place, 'ship']));
  const clusters = await clustersOf([
    ...refusals('pickup', 'parcelio', 'swiftpost', 'boxline'),
    ...refusals('label', 'parcelio', 'boxline'),
  ]);
  expect(clusters).toEqual([['pickup pickup pickup', expect.stringMatching(/differ in one word/)]]);
});

test('similar groups put the likeliest first, and say why', async () => {
  const sheaf = await newProject();
  const [, , far, own, near] = await reportAll(
    sheaf,
    ...HISTORY,
    nullAccess('width', 'draw', 20 * HOUR),
    ...threeCallers(50 * HOUR, 10).slice(1),
  );
  const { similar } = await sheaf.group(own, 'similar { plugin score reason group { id } }');
  expect(similar).toMatchObject([
    { group: { id: near }, score: expect.closeTo(0.7), reason: expect.stringMatching(/began/) },
    { group: { id: far }, score: expect.closeTo(0.5), reason: expect.stringMatching(/places\.$/) },
  ]);
});
