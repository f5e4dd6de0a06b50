import { wordSet } from './mask.js';

/** Words that announce a name from the program or its schema. Another name is another bug. */
const NAMING = wordSet(`
  action adapter annotation arg argument arguments association attr attribute attributes bean
  binding callback class collection column columns command component config configuration constant
  constraint constructor controller database decorator dependency directive driver element enum env
  environment event export extension feature field fields flag func function handler header helper
  hook identifier import index interface key keys keyword library member method middleware model
  module named namespace operation operator option package param parameter parameters permission
  plugin procedure prop properties property provider queue reading relation relationship resolver
  role route schema scope sequence service setting settings state status symbol table template topic
  trait trigger type types var variable view resolve execute required missing instance
  assembly assertion check job object placeholder reverse translation
  upstream gateway backend secret metric policy rule stage step task test
  spalte tabelle feld eigenschaft colonne champ propriété contrainte columna tabla campo propiedad
  restricción coluna tabela colonna tabella столбец столбце столбца таблица таблице поле ограничение
  уникальности свойство
`);

/** Words that announce what a user typed or chose, whatever it looks like. */
const SUPPLYING = wordSet(`
  account address alias author buyer city client coupon customer email entry file filename folder
  host hostname id input literal login mailbox nickname organization owner password player query
  recipient search sender session sku slug string tenant term text title token user userid username
  uuid value values workspace country currency locale timezone
`);

/** Words that announce why something failed. */
const EXPLAINING = wordSet(`
  cause caused code desc description detail details err errno error exception failed failure kind message
  msg op reason result signal sqlstate syscall
`);

/** The last word and the gap after it. Read backwards from the end, so no other word is tried. */
const LAST_WORD = /(?<=([A-Za-z\u00c0-\u052f]+)([^A-Za-z\u00c0-\u052f]{0,5}))/y;
const LAST_HUMP = /(?<=[a-z])[A-Z][a-z]+$/;
const NAMING_WITHOUT_SPACES =
  /(?:字段|属性|列|表|约束|参数|方法|模块|カラム|テーブル|制約|フィールド|プロパティ)[ :：]{0,2}$/;

export type Cue = 'name' | 'value' | 'explanation';

export function cueOf(word: string): Cue | undefined {
  const lower = (LAST_HUMP.exec(word)?.[0] ?? word).toLowerCase();
  if (NAMING.has(lower)) return 'name';
  if (SUPPLYING.has(lower)) return 'value';
  return EXPLAINING.has(lower) ? 'explanation' : undefined;
}

function isAboutAName(before: string): boolean {
  return /\bvalues? $/.test(before) || cueBefore(before) === 'name';
}

/** What the last word of `before` says of the text that follows. */
export function cueBefore(before: string): Cue | undefined {
  if (NAMING_WITHOUT_SPACES.test(before.slice(-8))) return 'name';
  LAST_WORD.lastIndex = before.length;
  const [, word = '', gap = ''] = LAST_WORD.exec(before) ?? [];
  // "Invalid value for 'limit'" and "no handler for 'refund'" name something too.
  if (word === 'for')
    return isAboutAName(before.slice(0, -word.length - gap.length)) ? 'name' : undefined;
  if (word !== 'name' && word !== 'Name') return cueOf(word);
  // "Column name" and "class_name" announce what "column" and "class" do.
  const qualifier = before.slice(0, -word.length - gap.length).replace(/ with $/, ' ');
  // In "final view: name=…" the colon ends the phrase.
  return (/[:,;] $/.test(qualifier) ? undefined : cueBefore(qualifier)) ?? 'value';
}
