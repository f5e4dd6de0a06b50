import type { ErrorEvent, Frame } from '../event/error-event.js';
import { ownValue } from '../event/json.js';
import { logMessageOf, readTag } from '../event/sentry-tags.js';
import type { PluginContext } from './plugin.js';

type Context = Pick<PluginContext, 'template'>;
type Reader = (error: ErrorEvent, context: Context) => string | undefined;
type Variable = [missing: string, read: Reader];

const VARIABLE = /\{\{\s*([^\s{}]+)\s*\}\}/g;
const WHOLE_VARIABLE = new RegExp(`^${VARIABLE.source}$`);
const ABSOLUTE = /^(?:[\\/]|[\w+.-]+:)/;

const template: Reader = (error, context) => error.message && context.template(error);

/** As in Sentry, the message of an exception counts only where nothing was logged with it. */
const loggedTemplate: Reader = (error, context) => {
  const message = logMessageOf(error);
  return message ? context.template({ message, frames: [], causes: [] }) : template(error, context);
};

const VARIABLES: Record<string, Variable> = {
  transaction: ['transaction', (error) => error.transaction],
  level: ['level', (error) => error.level],
  logger: ['logger', (error) => error.logger],
  message: ['message', loggedTemplate],
  raw_message: ['message', (error) => logMessageOf(error) ?? error.message],
  'error.type': ['type', (error) => error.type],
  'error.value': ['value', template],
  'error.raw_value': ['value', (error) => error.message],
  'stack.function': ['function', (error) => crashingFrame(error).function],
  'stack.abs_path': ['abs-path', (error) => crashingFrame(error).file],
  'stack.filename': ['filename', (error) => filenameOf(crashingFrame(error))],
  'stack.module': ['module', (error) => moduleOf(crashingFrame(error))],
  'stack.package': ['package', (error) => lastSegments(crashingFrame(error).package, 1)],
};

const ALIASES: Record<string, string> = {
  type: 'error.type',
  value: 'error.value',
  raw_value: 'error.raw_value',
  function: 'stack.function',
  path: 'stack.abs_path',
  module: 'stack.module',
  package: 'stack.package',
};

export function isFingerprintVariable(name: string): boolean {
  return name === 'default' || variableNamed(name) !== undefined;
}

/** Fills in each entry that is one whole variable. An unknown variable stays as it was written. */
export function resolveFingerprint(written: string[], error: ErrorEvent, context: Context) {
  const parts: string[] = [];
  let refinesDefault = false;
  for (const entry of written) {
    const name = WHOLE_VARIABLE.exec(entry)?.[1];
    if (name === 'default') refinesDefault = true;
    else if (entry !== '') parts.push((name && valueOf(name, error, context)) ?? entry);
  }
  return { parts, refinesDefault };
}

/** Fills in the variables anywhere in a text, such as a title. */
export function expandVariables(text: string, error: ErrorEvent, context: Context): string {
  return text.replace(VARIABLE, (whole, name: string) => valueOf(name, error, context) ?? whole);
}

function valueOf(name: string, error: ErrorEvent, context: Context): string | undefined {
  const variable = variableNamed(name);
  return variable && (variable[1](error, context) || `<no-${variable[0]}>`);
}

function variableNamed(name: string): Variable | undefined {
  const tag = /^tags\.(.+)/.exec(name)?.[1];
  if (tag) return [`value-for-tag-${tag}`, (error) => readTag(error, tag)];
  return ownValue(VARIABLES, ownValue(ALIASES, name) ?? name);
}

function crashingFrame(error: ErrorEvent): Frame {
  const frames = error.frames.length > 0 ? error.frames : (error.causes[0]?.frames ?? []);
  return frames.find(({ inApp }) => inApp) ?? frames[0] ?? {};
}

/** A relative path is Sentry's `filename` already. An absolute one does not say where the project starts. */
function filenameOf({ file }: Frame): string | undefined {
  return lastSegments(file, ABSOLUTE.test(file ?? '') ? 1 : Infinity);
}

/** Printed Python and JavaScript frames name only a file. Its folder tells one "views" from another. */
function moduleOf({ module, file }: Frame): string | undefined {
  return module ?? lastSegments(file, 2)?.replace(/\.\w+$/, '');
}

function lastSegments(path: string | undefined, count: number): string | undefined {
  return path?.split('?', 1)[0]?.split(/[\\/]/).slice(-count).join('/');
}
