const { RegExpParser, BaseRegExpVisitor } = require('./lib/regexp-to-ast');

const ATOMS = String.raw`a . \d \W \s \t \. \x41 \u00e9 \cJ \0 [a-f0-9_] [^\s,-] [\b\n]`.split(' ');
const repeat = (random) =>
  random.pick(['', '', '*', '+?', '?', `{${random.int(1, 12)}}`, '{2,}', '{1,3}']);
const atom = (random, depth) =>
  depth > 0 && random.int(0, 2) === 0
    ? `(${random.pick(['', '?:'])}${branch(random, depth - 1)}|${branch(random, depth - 1)})`
    : random.pick(ATOMS);
const branch = (random, depth) => [1, 2].map(() => atom(random, depth) + repeat(random)).join('');
const edge = (random) => random.pick(['$', '\\b', '\\B', '(?=px)', '(?!-)', '(x)\\1']);
const rule = (random) => `/^${branch(random, 2)}${edge(random)}/${random.pick(['', 'gi', 'my'])}`;

class Letters extends BaseRegExpVisitor {
  found = [];
  visitCharacter(node) {
    this.found.push(node.value.toString(16));
  }
  visitSet(node) {
    this.found.push(...node.value.map((part) => (part.from ?? part).toString(16)));
  }
}

function letters(random) {
  const visitor = new Letters();
  visitor.visit(new RegExpParser().pattern(rule(random)));
  return visitor.found;
}

function highlight(random) {
  const text = rule(random);
  const [first] = new RegExpParser().pattern(text).value.value;
  return first.value.map(({ type, loc }) => [type.toLowerCase(), text.slice(loc.begin, loc.end)]);
}

function lexer(random) {
  const parser = new RegExpParser();
  return [rule(random), rule(random)].filter((text) => parser.pattern(text).flags.ignoreCase);
}

module.exports = [letters, highlight, lexer];
