// Requests that are small to send, or within the stated limits, and costly to handle.
import { hash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { REPORT } from '../support/client.js';
import { times } from '../support/errors.js';

const repeated = (text, count) => `${text},`.repeat(count - 1) + text;
const aliased = (count, field) => times(count, (n) => `a${n}: ${field}`).join(' ');

/** Words that no mask takes for values, and that differ for each seed. */
export function wordsOf(seed, length) {
  const letters = hash('sha512', String(seed), 'base64')
    .toLowerCase()
    .replace(/[^a-z]/g, '');
  return `${letters.replace(/.{5}/g, '$& ')} `.repeat(length / 40).slice(0, length);
}

/** JSON of about this many bytes. */
export const FILLERS = {
  'empty objects': (bytes) => `[${repeated('{}', Math.ceil(bytes / 3))}]`,
  numbers: (bytes) => `[${repeated('1', Math.ceil(bytes / 2))}]`,
  names: (bytes) => `{${times(Math.ceil(bytes / 13), (n) => `"k${n}":0`).join()}}`,
  nesting: (bytes) => '['.repeat(bytes / 2) + ']'.repeat(bytes / 2),
  'secret names': (bytes) => JSON.stringify('token=[ password="a <secret> %41 '.repeat(bytes / 36)),
  'form parts': (bytes) =>
    JSON.stringify(String.raw`form-data;name=token\na: \na: --token a( `.repeat(bytes / 45)),
  escapes: (bytes) => `"${'\\"'.repeat(bytes / 2)}"`,
};

const graphql = (query, variables) => `{"query":${JSON.stringify(query)},"variables":${variables}}`;
const reporting = (error) => graphql(REPORT, `{"project":"default","errors":[${error}]}`);
const sentryEvent = (filler) =>
  `{"exception":{"values":[{"type":"E","value":"m","stacktrace":{"frames":${filler}}}]}}`;

/** Each puts a filler where its route will read it. */
export const ROUTES = {
  'GraphQL with no token': (filler) => ({ path: '/graphql', body: reporting(filler), key: '' }),
  'GraphQL frames': (filler) => ({
    path: '/graphql',
    body: reporting(`{"type":"E","frames":${filler}}`),
  }),
  'GraphQL metadata': (filler) => ({
    path: '/graphql',
    body: reporting(`{"type":"E","metadata":${filler}}`),
  }),
  'tunnel with no key': (filler) => ({ path: '/tunnel', body: `{"a":${filler}}\n`, key: '' }),
  envelope: (filler) => ({
    path: '/api/envelope/',
    body: `{}\n{"type":"event"}\n${sentryEvent(filler)}`,
  }),
  store: (filler) => ({ path: '/api/store/', body: `{"message":"m","tags":${filler}}` }),
  Faro: (filler, key) => ({
    path: `/faro/${key}`,
    body: `{"meta":{"user":{"attributes":${filler}}},"exceptions":[${repeated('{"type":"E","value":"m"}', 1000)}]}`,
  }),
  OTLP: (filler) => ({
    path: '/v1/logs',
    body: `{"resourceLogs":[{"resource":{"attributes":[{"key":"a","value":{"stringValue":${filler}}}]},
      "scopeLogs":[{"logRecords":[${repeated('{"severityNumber":17,"body":{"stringValue":"m"}}', 1000)}]}]}]}`,
  }),
  Backtrace: (filler, key) => ({
    path: `/post?token=${key}`,
    body: `{"classifiers":["E"],"attributes":${filler}}`,
  }),
};

export const manyAliases = (count) => `{ ${aliased(count, '__schema { ...S }')} }
  fragment S on __Schema { ${aliased(count, 'types { ...T }')} }
  fragment T on __Type { ${aliased(count, 'fields { name description }')} }`;

export const withLongCauses = (n) => ({
  type: 'Error',
  message: wordsOf(n, 8000),
  causes: times(32, (at) => ({ type: 'Error', message: wordsOf(`${n} ${at}`, 8000) })),
});

/** Gives the status and text of the answer. */
export async function sendZipped(url, ingestKey, { path, body, key = ingestKey }) {
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' };
  const response = await fetch(url + path, {
    method: 'POST',
    headers: key ? { ...headers, authorization: `Bearer ${key}` } : headers,
    body: Buffer.isBuffer(body) ? body : gzipSync(body, { level: 1 }),
  });
  return { status: response.status, text: await response.text() };
}
