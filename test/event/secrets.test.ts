import { expect, test } from 'vitest';
import { cleanError } from '../../server/engine/event/clean-error.js';
import { scrubAgain } from '../../server/engine/secrets/scrub-again.js';
import { SecretNames, USUAL_NAMES } from '../../server/engine/secrets/secret-names.js';

const clean = (input) => cleanError({ type: 'Error', ...input }, new Date(), 'error');
const everywhere = (text) => ({
  message: text,
  stack: text,
  metadata: { text },
  breadcrumbs: [{ message: text, data: { text } }],
  causes: [{ message: text }],
});
const S = 'hunter2';
const long = `${'x'.repeat(700)}${S}`;
const part = (name, value) =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

function expectGone(input, secret = S) {
  const cleaned = clean(input);
  expect(JSON.stringify(cleaned)).not.toContain(secret);
  expect(scrubAgain(cleaned, USUAL_NAMES)).toEqual(cleaned);
}

test.each([
  `{"id_token":"${long}"}`,
  `{"id_token":"${long.repeat(100)}"}`,
  `password="a b ${S}`,
  String.raw`{"password":"a\"b ${S}"}`,
  JSON.stringify({ body: JSON.stringify({ password: `a"b ${S}` }) }),
  `password = 'it''s ${S}'`,
  `secret = "a" + "${S}"`,
  `secret = """a "b" ${S}"""`,
  `user[password]=${S}`,
  `a=1&user%5Bpassword%5D=${S}&b=2`,
  `a=1&user%5Bpwd%5D=${S}`,
  `password[0]=${S}`,
  `pass%77ord=${S}`,
  `data=${encodeURIComponent(`{"password":"${S}"}`)}`,
  `{"password":["a]","${S}"]}`,
  `{"credentials": {\n  "a": { "b": "${S}" }\n}}`,
  `{ password: [ '${S}' ] }`,
  String.raw`{"p\u0061ssword":"${S}"}`,
  `[{"value":"${S}","name":"password"}]`,
  `[["password","${S}"]]`,
  `got [('user', 'ada'), ('password', '${S}')]`,
  `${part('user', 'ada')}${part('user[password]', `a\r\n${S}`)}--b--`,
  JSON.stringify(part('password', S)),
  `<login><wsse:Password Type="text">${S}</wsse:Password></login>`,
  `<token><![CDATA[a<b ${S}]]></token>`,
  `<add key="ApiKey" value="${S}"/>`,
  `<property name="password">${S}</property>`,
  `app.config["SECRET_KEY"] = "${S}"`,
  `PASSWORD     = '${S}'`,
  `const apiKey: string = \`${S}\`;`,
  `token := "${S}"`,
  `password=b'${S}'`,
  `password=SecretStr('${S}')`,
  `password=ab,cd;e(f${S}`,
  `Authorization=Basic ${S}`,
  `Authorization=Digest username="ada", response="${S}"`,
  `{b'authorization': b'Basic ${S}'}`,
  `Command failed: mysql --password ${S} shop`,
  `mysqldump -uroot -p${S} shop`,
  `curl -u ada:${S} -H 'X-Api-Key: ${S}' https://a.example`,
  `Cookie: a="x"; remember=${S}`,
  `root:${S}@tcp(db:3306)/shop`,
  `Server=db;Password=my pass ${S};Encrypt=true`,
  `private_key: |\n  ${S}\n  ${S}\nport: 1`,
  `- name: DB_PASSWORD\n  value: ${S}`,
  `ALTER ROLE ada WITH PASSWORD '${S}'`,
  `Key (api_key)=(${S}) already exists`,
  `Invalid API key: ${S}`,
  `{User:app Password:${S} Host:db}`,
  `STRIPE_KEY=${S}`,
  `<input value="${S}" name="password">`,
])('scrubs the spelling %# everywhere', (text) => expectGone(everywhere(text)));

test.each([
  { request: { query_string: `code=${S}&state=1` } },
  { request: { query_string: `key=${S}` } },
  { request: { query_string: [['session', S]] } },
  { request: { query_string: { code: [S] } } },
  { request: { data: `code=${S}&grant_type=x` } },
  { request: { data: { 'user[pwd]': S } } },
  { config: `user: ada\npassword: correct horse ${S}\nport: 1` },
])('scrubs the metadata %j', (metadata) => expectGone({ metadata }));

const letters = 'aB3dE5gH7jK9mN1pQ3sT5vW7yZ9bC1eF3hJ5';
// These are put together here, so that no scanner takes this file for a leak.
test.each([
  ['eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.', letters],
  [
    `-----BEGIN RSA ${'PRIVATE'} KEY-----\n`,
    `${letters}\n${letters}\nAB==\n-----END RSA PRIVATE KEY-----`,
  ],
  [String.raw`-----BEGIN ${'PRIVATE'} KEY-----\n`, letters],
  ...['sk_live_', 'ghp_', 'glpat-', 'xoxb-', 'AIza', 'sk-proj-'].map((prefix) => [prefix, letters]),
  ['AKIA', 'ABCDEFGH23456789'],
  ['', '4242424242424242'],
  ['', '5555 5555 5555 4444'],
  ['', '3782-822463-10005'],
])('knows %s%s by its shape', (start, rest) => {
  const text = `Could not use ${start}${rest} today`;
  expectGone({ ...everywhere(text), tags: { a: start + rest } }, rest.slice(0, 14));
  expect(clean({ message: text }).message).toBe('Could not use [scrubbed] today');
});

test('a card number is scrubbed as a number and in a URL too', () => {
  const card = 4_242_424_242_424_242;
  expectGone({ metadata: { pan: card }, url: `https://a.example/pay/${card}` }, String(card));
});

test.each([
  'Invalid password: too short',
  'Unexpected token \'<\', "<!DOCTYPE "... is not valid JSON',
  'Expected <token> before <password>',
  'Failed to check authorization: connection refused',
  'Post "https://a.example/token": dial tcp: i/o timeout',
  'NoCredentialsError: Unable to locate credentials',
  'const token = await getToken(user);',
  "Missing fields ['password', 'email']",
  "Cannot read properties of undefined (reading 'token')",
  'Order 4242424242424241 of 1767225600000 failed at 0.4242424242424242',
  'Request 11111111-4242-4242-4242-424242424242 timed out',
  'Missing the option --password <value>',
  'No start line: expected -----BEGIN CERTIFICATE-----',
  'npm_config_registry_of_this_long_name is not set in task-runner-for-the-night-shift',
  'Exited with code=137 at 100% of max_tokens=4096',
  'if (token === null) return password == other;',
])('keeps the diagnosis "%s"', (message) => expect(clean({ message }).message).toBe(message));

test.each([
  ['user=ada&password=x&next=/home', 'user=ada&password=[scrubbed]&next=/home'],
  ['login(password=x, user=ada) failed', 'login(password=[scrubbed], user=ada) failed'],
  [
    '{"token": [1], "id": 12345678901234567890}',
    '{"token": "[scrubbed]", "id": 12345678901234567890}',
  ],
  ["Error: token='x\n    at f ('a.js':1:2)", "Error: token='[scrubbed]'\n    at f ('a.js':1:2)"],
  ['    credentials = {\nKeyError: 7', '    credentials = [scrubbed]\nKeyError: 7'],
])('cuts only the secret from %j', (message, kept) =>
  expect(clean({ message }).message).toBe(kept),
);

test("a project's own names count as words, in any spelling", () => {
  const input = {
    message: `taxId=${S} for lesson=7`,
    url: `/a?SSN=${S}`,
    tags: { customer_ssn: S, classname: 'kept' },
    metadata: { 'tax-id': S, body: `{"TAX_ID":"${S}"}` },
  };
  expect(scrubAgain(clean(input), new SecretNames(['ssn', 'tax_id']))).toMatchObject({
    message: 'taxId=[scrubbed] for lesson=7',
    url: '/a?SSN=[scrubbed]',
    tags: { customer_ssn: '[scrubbed]', classname: 'kept' },
    metadata: { 'tax-id': '[scrubbed]', body: '{"TAX_ID":"[scrubbed]"}' },
  });
});
