const qs = require('./lib');

const term = (random) => random.pick(['red shoes', 'caf\u00e9', 'a&b=c', '\u20ac5', '\u{1f600}']);
const search = (random) => ({
  q: term(random),
  page: { size: random.int(10, 50), after: null },
  tags: [term(random), term(random)],
  filter: { price: [{ from: random.int(1, 99) }], since: new Date(random.int(1, 999) * 864e5) },
});
const form = (random) =>
  [
    `user[name]=${encodeURIComponent(term(random))}`,
    `user[roles][]=admin&user[roles][]=team+${random.int(1, 9)}`,
    `rows[${random.int(0, 30)}][count]=2&rows[1][count]=5`,
    random.pick(['id=1&id=2&id[x]=3', 'a[b][c][d][e][f][g]=deep', 'flag', 'list%5B0%5D=x']),
  ].join('&');

function nextPage(random) {
  const options = { allowDots: true, strictNullHandling: true };
  const link = qs.stringify(search(random), { ...options, addQueryPrefix: true });
  const query = qs.parse(link, { ...options, ignoreQueryPrefix: true });
  query.page.after = random.int(1, 999);
  return qs.stringify(query, { sort: (a, b) => a.localeCompare(b), format: 'RFC1738' });
}

function legacy(random) {
  const options = { charset: 'iso-8859-1', charsetSentinel: true, delimiter: ';' };
  const body = qs.stringify(search(random), { ...options, arrayFormat: 'repeat' });
  return qs.parse(body, { ...options, interpretNumericEntities: true }).tags.join();
}

module.exports = [
  (random) => qs.parse(form(random)).user.roles.join(),
  (random) => qs.stringify(search(random), { arrayFormat: random.pick(['brackets', 'comma']) }),
  nextPage,
  legacy,
  (random) => qs.parse(`ids=1,${random.int(2, 99)}&${form(random)}`, { comma: true }).ids.join(),
];
