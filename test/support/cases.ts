import { readdirSync, readFileSync } from 'node:fs';
import { jsonLines } from './command.js';

const FOLDER = new URL('../fixtures/cases/', import.meta.url);

export const casesIn = (file) => jsonLines(readFileSync(new URL(file, FOLDER), 'utf8'));

export const CASE_FILES = readdirSync(FOLDER).filter((file) => file.endsWith('.jsonl'));

export function asGraphqlInput({ relation, causes, ...error }) {
  return { ...error, relation: relation?.toUpperCase(), causes: causes?.map(asGraphqlInput) };
}
