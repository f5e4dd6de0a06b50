// Places where commands, drivers and SQL put a password with no name beside it.
import { SCRUBBED } from './mark.js';
import { replaceValues } from './replace-values.js';

/** Each matches what comes before the secret. */
const LEADS = [
  String.raw`\bcurl\b[^\n]{0,300}? (?:-u|--user) ?['"]?[^\s:'"]{1,60}:`,
  String.raw`\b(?:mysql|mariadb)\w{0,10} [^\n]{0,200}?(?<= )-p(?=\S)`,
  String.raw`\b(?:docker login|sshpass|mongo\w{0,7})\b[^\n]{0,200}? -p `,
  String.raw`\bredis-cli\b[^\n]{0,200}? -a `,
  String.raw`\b(?:PASSWORD|IDENTIFIED (?:WITH \w+ )?BY) (?=')`,
  String.raw`(?<![\w:/])[\w.-]{1,60}:(?=\S{1,100}@(?:tcp|unix)\()`,
  String.raw`\bjdbc:oracle:\w+:\w+/`,
  String.raw`\bdiscord(?:app)?\.com/api/webhooks/\d+/`,
];
const ANY_LEAD = new RegExp(LEADS.join('|'), 'g');
/** Far quicker to search for. */
const SIGN = / -[upa]| --user|D '|BY '|@tcp\(|@unix\(|:oracle:|\/webhooks\//;
const SECRET = /'[^'\n]*'|"[^"\n]*"|[^\s'"]+?(?=@(?:tcp|unix)\(|[\s'"]|$)/y;

export function scrubIdioms(text: string): string {
  if (!SIGN.test(text)) return text;
  return replaceValues(text, ANY_LEAD, (_lead, start) => {
    SECRET.lastIndex = start;
    const [value = ''] = SECRET.exec(text) ?? [];
    const quote = /^['"]/.exec(value)?.[0] ?? '';
    return { end: start + value.length, text: quote + SCRUBBED + quote };
  });
}
