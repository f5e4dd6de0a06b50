// `name=value` and `name: value`. After a colon, what follows is as often a diagnosis as a secret.
import { SCRUBBED } from './mark.js';
import { replaceValues, type Replacement } from './replace-values.js';
import type { SecretNames } from './secret-names.js';
import { endOfLine, extentOf, hidden } from './value-extent.js';

const LETTER = String.raw`[\w\u00C0-\u1FFF-]`;
/** Also `user[name]=`, `config["name"] =`, `name[0]=`, `name: string =`, and a colour before the value. */
const ASSIGNED = new RegExp(
  String.raw`(?<!${LETTER})((?:API |api )?${LETTER}{2,60})(\\{0,7}["'\x60])?\]?(?:\[\w{0,30}\]){0,3}[ \t]{0,40}` +
    String.raw`(=>|:=|(?:: ?[\w.[\]]{1,30} )?=(?!=)|:(?!:))(?:\s{1,40}(?=["'[{])|[ \t]{0,40})(?:\x1b\[\d{1,2}m)?`,
  'g',
);
const CONSTANT = /^(?:true|false|null|none|nil|undefined|yes|no|default|str|string|[$?]\d?)$/i;
/** Code that gets a secret from elsewhere. */
const EXPRESSION =
  /^(?:await |(?:[a-zA-Z_]+\.)*[a-zA-Z_]+\((?!b?\\*["'])|(?:[a-z_]+\.)+[a-zA-Z_]+(?:$|[\s;,()[]))/;
const PLAIN_WORDS = /^[A-Za-z][a-z]*,? [A-Za-z(]/;
/** Long enough, and not one word or one constant's name. */
const RANDOM = /^(?=\S{6})(?![A-Za-z][a-z]*\W*$|[A-Z_]+$|[\d:.)]+$)(?=.*[A-Za-z])/;
const NEXT_FIELD = /[,;] ?["']?[\w-]+["']? ?[:=]| [\w-]+:| ?[}\])"']/;
/** In a connection string, a value may have spaces. */
const UP_TO_NEXT_SETTING = /[^;=\n"']{1,200}(?=;\s?[A-Z][\w ]{1,40}=)/y;

export function scrubAssigned(text: string, names: SecretNames, isData: boolean): string {
  return replaceValues(
    text,
    ASSIGNED,
    ({ 0: lead, 1: name = '', 2: nameQuote, 3: sign, index }, start) => {
      if (!names.has(name)) {
        // What looked like its index or its type may be a name.
        ASSIGNED.lastIndex = index + name.length;
        return undefined;
      }
      const before = text.slice(Math.max(0, index - 40), index);
      const ahead = text.slice(start, start + 100);
      if (sign === ':' && /^(?:[|>][+-]?)?\r?\n/.test(ahead))
        return indentedBlock(text, start, before);
      const isWorded = sign === ':' && !/^b?\\*["'`[{]|^\w+\(["']/.test(ahead);
      // As in `Post "https://a.example/token": timed out`, `auth:8080` and an ARN.
      if (isWorded && (/[/:]$/.test(before) || (nameQuote && PLAIN_WORDS.test(ahead))))
        return undefined;
      if (sign !== ':' && lead.endsWith(' ') && EXPRESSION.test(ahead)) return undefined;
      const isLabel = sign === ':' && !nameQuote;
      // As in "Unexpected token: }".
      const isInSentence = isLabel && /[a-z] $/i.test(before) && !/: \S+ $|:\S+ $/.test(before);
      const word = /^["'`]?([^\s"'`,;]*)/.exec(ahead)?.[1] ?? '';
      if (isInSentence && !RANDOM.test(word)) return undefined;
      if (isLabel && isWorded && !isData && (PLAIN_WORDS.test(ahead) || word.length < 4))
        return undefined;
      if (isLabel && /^\d+[:/)]/.test(ahead)) return undefined;

      const extent = extentOf(text, start, isData);
      const value = text.slice(start, extent.end);
      if (!value || !names.hides(name, CONSTANT.test(value) ? null : value)) return undefined;
      if (extent.quotes) return hidden(extent);
      // JSON stays JSON.
      if (sign === ':' && nameQuote) return hidden({ ...extent, quotes: [nameQuote, nameQuote] });
      if (isLabel && isData && !isInSentence) {
        const rest = text.slice(extent.end, endOfLine(text, extent.end));
        return hidden({ end: extent.end + (NEXT_FIELD.exec(rest)?.index ?? rest.length) });
      }
      UP_TO_NEXT_SETTING.lastIndex = start;
      const isSetting = sign === '=' && UP_TO_NEXT_SETTING.test(text);
      return hidden({ end: Math.max(extent.end, isSetting ? UP_TO_NEXT_SETTING.lastIndex : 0) });
    },
  );
}

/** In YAML, the value of a name that starts its line may be the lines below it. */
function indentedBlock(text: string, start: number, before: string): Replacement | undefined {
  const indent = /(?:^|\n)( *)$/.exec(before)?.[1];
  if (indent === undefined) return undefined;
  const block = new RegExp(
    String.raw`(?:[|>][+-]?)?(?:\r?\n {${indent.length + 1},}(?! |at )[^\r\n]*){1,500}`,
    'y',
  );
  block.lastIndex = start;
  return block.test(text) ? { end: block.lastIndex, text: SCRUBBED } : undefined;
}
