/** An argument's path, such as `drafts[0].source` or `rule "Declined".name`, and a place in its text. */
const LOCATED =
  /^(?<rule>rule ".*?")?(?<path>(?:^[a-z]\w*)?(?:\[\d+\]|\.[\w$-]+)*)(?:, (?<place>line \d+(?:, column \d+)?))?: (?<problem>.+)$/s;
/** Arguments that no form has a field for, or that stand for all of a form. */
const UNLABELLED = new Set([
  'ids',
  'keys',
  'groups',
  'input',
  'drafts',
  'until',
  'text',
  'source',
  'field',
]);
const BAD_VARIABLE = /^(?:Variable "\$|A variable got an invalid value at ")(?<path>[^"]+)"/;

/** The API's refusals are for programmers, and name arguments by path. This words one for a person. */
export function plainMessage(message: string): string {
  const variable = BAD_VARIABLE.exec(message)?.groups?.['path'];
  if (variable) return wordBadVariable(/ at "([^"]+)"; /.exec(message)?.[1] ?? variable, message);
  const [, missing] = /^There is no ([a-z ]+) with the id "/.exec(message) ?? [];
  if (missing) return `That ${missing} no longer exists.`;
  const [, context, inner] = /^(Checking the options of \S+: )(.+)$/s.exec(message) ?? [];
  if (context && inner) return context + plainMessage(inner);
  const text = message.replace(/; the \w+ limit is (\d+)\.$/, '; the limit is $1.');
  // Several problems come in one message, and each starts from the same argument.
  const root = /^[a-z]\w*/.exec(text)?.[0];
  if (!root) return text;
  return text
    .split(new RegExp(`; (?=${root}[.[: ])`))
    .map(wordProblem)
    .join(' ');
}

function wordProblem(text: string): string {
  const { rule, path = '', place, problem } = LOCATED.exec(text)?.groups ?? {};
  if (!problem) return text;
  const within = [rule, place].filter(Boolean).join(', ');
  const worded = withSubject(path, problem);
  const whole = within ? `${within}: ${worded}` : worded;
  return sentence(whole);
}

function withSubject(path: string, problem: string): string {
  const name = nameIn(path);
  if (/^(?:must|is) /.test(problem)) return `${labelOf(path)} ${problem}`;
  if (name && !UNLABELLED.has(name)) return `${labelOf(path)}: ${problem}`;
  return problem.replace(/^each /, `each of the ${name} `).replace(/^they /, `the ${name} `);
}

function wordBadVariable(path: string, message: string): string {
  let problem = 'is not valid';
  if (message.includes('non-integer')) problem = 'must be a whole number';
  if (message.includes('32-bit')) problem = 'has too many digits';
  return sentence(`${labelOf(path)} ${problem}`);
}

function nameIn(path: string): string {
  return (
    path
      .replaceAll(/\[\d+\]/g, '')
      .split('.')
      .at(-1) ?? ''
  );
}

function labelOf(path: string): string {
  const name = nameIn(path);
  // Forms show a plugin's options under their own names.
  if (/(?:^|\.)options\./.test(path)) return `the option "${name}"`;
  if (name === 'url') return 'the URL';
  return name.replaceAll(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`) || 'it';
}

function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? '' : '.');
}
