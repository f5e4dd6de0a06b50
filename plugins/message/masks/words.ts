import { isCode } from './codes.js';
import { cueBefore } from './context.js';
import type { Mask, Site } from './mask.js';

const NUMBER = /^[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const IPV4 = /^\d{1,3}(?:\.\d{1,3}){3}$/;
const VERSION = /^v?\d+(?:\.\d+){2}|^v\d+\.\d/;
/** Encodings, algorithms, protocols and number types: the digits are part of the name. */
const TERM =
  /^(?:utf-?(?:8|16|32)\w{0,3}|latin-?1|sha-?(?:1|256|384|512)|md5|crc32|aes-?(?:128|256)|[hre]s(?:256|384|512)|base(?:32|58|64)|(?:u?int|float|[iuf])(?:8|16|32|64|128)|ipv[46]|x509|oauth2|http2|s3|ec2|k8s|i18n|2fa|3ds|win32|x86(?:_64)?|arm64|sqlite3|urllib3|psycopg2|boto3|log4j)$/i;
const HOST =
  /^(?:[a-z\d-]+\.)+(?:com|net|org|edu|gov|io|internal|local|localdomain|lan|svc|cloud|invalid)$|^(?:[a-z\d-]+\.){2,}(?!js|ts|py|rb|go|rs|cs|so|id|db|on|to|at|is|in|of)(?:[a-z]{2}|dev|app|info|biz|test|example)$/;
const REVERSED_DOMAIN = /^(?:com|org|net|java|javax|io|android)\./;
const USERS_FILE =
  /\.(?:pdf|png|jpe?g|gif|webp|heic|svg|csv|tsv|xlsx?|docx?|pptx?|txt|zip|gz|tar|mp[34]|mov|wav|tmp|log|parquet)$/i;
const WORD_IN_A_NAME = /[A-Z]?[a-z]{3,}|[A-Z]{3,}(?![a-z])/g;
const BEFORE_A_HOST = /(?:ENOTFOUND|EAI_AGAIN|\bhost(?:name)?:?|\blookup) $/i;

/** Random letters change case far more often than camelCase does. */
function looksRandom(word: string): boolean {
  const tail = word.slice(word.lastIndexOf('_') + 1);
  if (tail.length < 12 || !/^[a-z\d]+$/i.test(tail)) return false;
  const humps = tail.match(/[A-Z]+[a-z]*|[a-z]+|\d+/g)?.length ?? 0;
  const vowels = tail.match(/[aeiouy]/gi)?.length ?? 0;
  return humps * 4 > tail.length && vowels * 4 <= tail.length;
}

/** `createOAuth2Client` and `nat64_post_state` are names, in spite of their digits. */
function isName(word: string): boolean {
  if (/\d{3}|\d[a-z]{1,2}\d|^\d|-/.test(word.replace(/[._$]\d+(?![^._$])/g, ''))) return false;
  const words = word.match(WORD_IN_A_NAME) ?? [];
  return words.length >= 3 && words.join('').length >= word.length * 0.7;
}

/** A name without the counters and hashes of partitions, shards and generated classes. */
export function maskName(name: string): string {
  if (UUID.test(name)) return '<uuid>';
  return name.replace(/[A-Za-z\d]+/g, (piece) => {
    if (!/\d/.test(piece) || TERM.test(piece)) return piece;
    if (/^\d+$/.test(piece)) return '<number>';
    return /\d{3}|\d[a-z]+\d/i.test(piece) ? '<id>' : piece;
  });
}

function maskWord(word: string, site: Site): string {
  const hasDigit = /\d/.test(word);
  if (hasDigit) {
    if (isCode(word, site) || TERM.test(word)) return word;
    if (NUMBER.test(word)) return site.options.normalizeNumbers ? '<number>' : word;
    if (UUID.test(word)) return '<uuid>';
    if (IPV4.test(word)) return '<host>';
    if (VERSION.test(word)) return '<version>';
  }
  if (word.includes('.')) {
    if (USERS_FILE.test(word) && word !== 'console.log') return '<path>';
    if (BEFORE_A_HOST.test(site.before)) return '<host>';
    if (HOST.test(word) && !REVERSED_DOMAIN.test(word) && cueBefore(site.before) !== 'name')
      return '<host>';
  }
  if (looksRandom(word) || /^(?:[a-f]{8,}|[A-F]{8,})$/.test(word)) return '<id>';
  if (!hasDigit) return word;
  if (isName(word) || /^[a-z]+\.\d+$/i.test(word)) return maskName(word);
  const isNamed =
    /^[a-z]{3,}\w*\D\d$/i.test(word) &&
    /\b(?:column|field|table|property|attribute|constraint):? $/i.test(site.before);
  return isNamed ? word : '<id>';
}

/** Words with a digit or a joint in them, and long ones. Others are never volatile by their shape. */
export const WORDS: Mask = {
  pattern:
    /(?:(?<![\w)\]>-])[-+](?=\d))?\b(?=[A-Za-z]*(?:[\d_]|[.-]\w)|[A-Za-z]{12}|[a-fA-F]{8}\b)\w+(?:(?:[.$-]|~{1,2}|(?<=\de)\+)\w+)*/,
  replace: maskWord,
};
